package io.squidpilot.engine.tune;

import static java.util.Objects.requireNonNull;

import io.squidpilot.engine.url.Urls;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The cure for one finding.
 *
 * @param ignored for {@link Kind#QUERY}, the parameters that leave the cache key
 * @param validatorsAgree whether copies of one body were seen to have the same ETag
 * @param bytes the size of the largest object that the change is meant for, or 0
 * @param priorLimit Squid's largest object before the change
 */
public record Change(
    Kind kind,
    Scope scope,
    List<String> ignored,
    boolean validatorsAgree,
    long bytes,
    long priorLimit) {
  /** The acl, defined elsewhere, that matches a GET without credentials. */
  public static final String ANONYMOUS_ACL = "squidpilot_tune_anonymous";

  private static final Pattern LEAVES_ROOT = Pattern.compile("(?i)(\\.|%2e){2}(/|\\\\|;|%2f|%5c)");
  private static final String ANY_QUERY = "([?]|$)";

  /** From one week to four, in minutes. */
  private static final String LONG_LIFE = "10080 100% 40320";

  static Change of(Kind kind, Scope scope) {
    return new Change(kind, scope, List.of(), false, 0, 0);
  }

  static Change ofSize(Kind kind, Scope scope, long bytes, long priorLimit) {
    return new Change(kind, scope, List.of(), false, bytes, priorLimit);
  }

  /** The same for the same cure, so that what is applied by ID is what was shown. */
  public String id() {
    return idOf(kind, scope.words() + ignored + bytes);
  }

  static String idOf(Kind kind, String subject) {
    return String.format(Locale.ROOT, "%s-%06x", kind.label(), Urls.hash(subject) >>> 40);
  }

  /** The acl that matches its URLs. */
  public String acl() {
    return "squidpilot_" + id().replace('-', '_');
  }

  /** Of a rule that shares, the helper's view: it is narrower than the acl that leads there. */
  public boolean covers(String url) {
    String tail = scope.roots().isEmpty() ? "" : scope.tailOf(url);
    if (tail == null || (kind.shares() && !isShareable(tail))) {
      return false;
    }
    return switch (kind) {
      case QUERY -> ignoresDirectory() ? Query.isIn(url) : Urls.hasQuery(url);
      case MIRROR -> !Urls.hasQuery(url) && !Shape.isIndex(tail);
      case UNCHANGING, STALE, RELOAD -> !Urls.hasQuery(url);
      default -> true;
    };
  }

  /** Whether the path pins the content, as far as the evidence showed. */
  public boolean hasDigests() {
    return scope.shape().mark() == Shape.Mark.DIGEST;
  }

  /** What all the covered URLs that may share an entry with this one have in common. */
  public String sharedPartOf(String url) {
    return sharedTailOf(url) + (kind == Kind.QUERY ? "?" + Query.of(url).without(ignored) : "");
  }

  /** How the paths of those URLs end. */
  public String sharedTailOf(String url) {
    String masked = kind == Kind.QUERY ? scope.tailOf(Query.baseOf(url)) : null;
    return masked == null ? requireNonNull(scope.tailOf(url)) : masked;
  }

  /** Whether this does all that the other does. */
  public boolean includes(Change other) {
    return replaces(other) && ignored.containsAll(other.ignored);
  }

  /** Whether this leaves no URL to an earlier change. */
  public boolean replaces(Change other) {
    return kind == other.kind && scope.includes(other.scope) && bytes >= other.bytes;
  }

  /** Whether no text from a URL could be read by Squid as anything else. */
  public boolean canBeWritten() {
    return scope.canBeWritten();
  }

  /** The lines that go before the operator's, since the first match decides. */
  public List<String> firstLines() {
    return switch (kind) {
      case QUERY -> linkLines();
      case MIRROR -> withAcl("$", "store_id_access allow " + ANONYMOUS_ACL + " " + acl());
      // Only with "none" does Squid finish the download once the client has its range. The
      // digits keep a far offset in some larger file from making a client wait for all before it.
      case RANGE ->
          withAcl(
              ANY_QUERY,
              "acl %s_near req_header Range ^bytes=[0-9]{1,%d}-"
                  .formatted(acl(), Long.toString(bytes).length()),
              "range_offset_limit none %1$s %1$s_near %2$s".formatted(acl(), ANONYMOUS_ACL));
      case UNCHANGING -> refreshPatterns(LONG_LIFE + " override-expire");
      case STALE -> refreshPatterns("0 0% 0");
      case RELOAD -> refreshPatterns("0 20% 4320 reload-into-ims");
      default -> List.of();
    };
  }

  /** The lines that go after the operator's, since the last one wins. */
  public List<String> lastLines() {
    return switch (kind) {
      case TOO_LARGE, RANGE -> sizeLimit().toList();
      case ABORTED ->
          Stream.concat(sizeLimit(), Stream.of("quick_abort_min " + (bytes >> 10) + " KB"))
              .toList();
      case SIMULTANEOUS ->
          withAcl(
              ANY_QUERY, "collapsed_forwarding on", "collapsed_forwarding_access allow " + acl());
      default -> List.of();
    };
  }

  private boolean isShareable(String tail) {
    return Shape.extensionOf(tail).equals(scope.shape().suffix())
        && !LEAVES_ROOT.matcher(tail).find();
  }

  private Stream<String> sizeLimit() {
    return bytes > priorLimit
        ? Stream.of("maximum_object_size " + (bytes >> 10) + " KB")
        : Stream.empty();
  }

  /** Each link is checked at its origin, so what a digest names needs no revalidation as well. */
  private List<String> linkLines() {
    String access = "store_id_access allow " + ANONYMOUS_ACL + " " + acl();
    String end = ignoresDirectory() ? ANY_QUERY : "[?]";
    return hasDigests()
        ? withAcl(
            end,
            access,
            "refresh_pattern ^http://[0-9a-f]+[.]"
                + id()
                + "[.]squidpilot[.]internal/ "
                + LONG_LIFE)
        : withAcl(end, access);
  }

  private boolean ignoresDirectory() {
    return ignored.stream().anyMatch(Query::isDirectory);
  }

  private List<String> withAcl(String end, String... uses) {
    List<String> lines = new ArrayList<>();
    scope.regexes(end).forEach(regex -> lines.add("acl " + acl() + " url_regex " + regex));
    lines.addAll(List.of(uses));
    return lines;
  }

  private List<String> refreshPatterns(String rule) {
    return scope.regexes("$").stream()
        .map(regex -> "refresh_pattern " + regex + " " + rule)
        .toList();
  }
}
