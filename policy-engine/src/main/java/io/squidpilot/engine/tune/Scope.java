package io.squidpilot.engine.tune;

import io.squidpilot.engine.url.Secrets;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The URLs that a change applies to: those of one shape below some roots.
 *
 * @param roots prefixes that end in a slash; none for a change that applies to everything
 */
public record Scope(List<String> roots, Shape shape) {
  static final Scope EVERYTHING = new Scope(List.of(), new Shape(Shape.Mark.NONE, ""));

  /** URLs come from strangers. Nothing else may reach squid.conf. */
  private static final Pattern HARMLESS_ROOT =
      Pattern.compile("https?://[a-z0-9._-]{1,253}(:\\d{1,5})?/[\\w.~:+@%/-]{0,300}");

  private static final String ANY_SITE = "http://host/";

  private static final Pattern HARMLESS_SUFFIX = Pattern.compile("[\\w.~+-]{0,100}");

  /** The part of a URL's path below the deepest root, or null if this does not cover it. */
  public @Nullable String tailOf(String url) {
    String base = baseOf(url);
    return roots.stream()
        .filter(base::startsWith)
        .max(Comparator.comparingInt(String::length))
        .map(root -> base.substring(root.length()))
        .filter(shape::matches)
        .orElse(null);
  }

  public boolean covers(String url) {
    return tailOf(url) != null;
  }

  /** One directory further down from the only root, if all these URLs lie in one. */
  Scope below(Collection<String> urls) {
    String root = roots.get(0);
    List<String> tails = urls.stream().map(url -> baseOf(url).substring(root.length())).toList();
    Scope deeper = new Scope(List.of(root + commonDirectory(tails, 1)), shape);
    return urls.stream().allMatch(deeper::covers) ? deeper : this;
  }

  /** Whether the two have one shape, and a root of one lies below a root of the other. */
  public boolean overlaps(Scope other) {
    return shape.equals(other.shape)
        && roots.stream()
            .anyMatch(
                root ->
                    other.roots.stream()
                        .anyMatch(theirs -> root.startsWith(theirs) || theirs.startsWith(root)));
  }

  /**
   * These mirrors with some more, if one is in both sets. The others' roots may have been cut at
   * another depth, and are brought to that of these.
   */
  Optional<Scope> joinedBy(Scope other) {
    for (String own : roots) {
      for (String theirs : other.roots) {
        String surplus = theirs.startsWith(own) ? theirs.substring(own.length()) : "";
        String missing = own.startsWith(theirs) ? own.substring(theirs.length()) : "";
        if ((theirs + missing).equals(own + surplus)
            && other.roots.stream()
                .allMatch(
                    root ->
                        ("/" + root.substring(siteOf(root).length())).endsWith("/" + surplus))) {
          Stream<String> moved =
              other.roots.stream()
                  .map(root -> root.substring(0, root.length() - surplus.length()) + missing);
          return Optional.of(
              new Scope(Stream.concat(roots.stream(), moved).distinct().sorted().toList(), shape));
        }
      }
    }
    return Optional.empty();
  }

  /** Whether it can be written into squid.conf, and holds no token. */
  boolean canBeWritten() {
    return HARMLESS_SUFFIX.matcher(shape.suffix()).matches()
        && roots.stream()
            .allMatch(
                root ->
                    HARMLESS_ROOT.matcher(root).matches() && Secrets.redactPath(root).equals(root));
  }

  /** An expression for each root, which ends as given. */
  List<String> regexes(String end) {
    return roots.stream().map(root -> "^" + quote(root) + shape.regex() + end).toList();
  }

  /** Whether this has the other's shape, and each of the other's roots lies below one of these. */
  boolean includes(Scope other) {
    return shape.equals(other.shape)
        && other.roots.stream().allMatch(root -> roots.stream().anyMatch(root::startsWith));
  }

  public String words() {
    return roots.isEmpty()
        ? "all URLs"
        : shape.words()
            + " under "
            + String.join(", ", roots.stream().map(Secrets::redactPath).toList());
  }

  /** Brackets need no backslash, which squid.conf might read as its own. */
  static String quote(String literal) {
    return literal.replaceAll("[.+]", "[$0]");
  }

  static String baseOf(String url) {
    int mark = url.indexOf('?');
    return mark < 0 ? url : url.substring(0, mark);
  }

  /** The scheme, host and port, with the slash that follows. */
  static String siteOf(String url) {
    String base = baseOf(url);
    int slash = base.indexOf('/', base.contains("://") ? base.indexOf("://") + "://".length() : 0);
    return slash < 0 ? base : base.substring(0, slash + 1);
  }

  /** The directories, at most so many, with which all the paths start. */
  static String commonDirectory(Collection<String> paths, int depth) {
    String first = paths.iterator().next();
    String common = "";
    for (int level = 0; level < depth; level++) {
      String deeper = first.substring(0, first.indexOf('/', common.length()) + 1);
      if (deeper.isEmpty()
          || Shape.of(deeper).mark() == Shape.Mark.DIGEST
          || !Secrets.redactPath(ANY_SITE + deeper).equals(ANY_SITE + deeper)
          || !paths.stream().allMatch(path -> path.startsWith(deeper))) {
        break;
      }
      common = deeper;
    }
    return common;
  }
}
