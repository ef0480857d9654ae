package io.squidpilot.engine.url;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.text.Pasted;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.Units;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One condition on an object, as used by exceptions, pins and listings. Matches in linear time. */
public final class Rule {
  /** What a rule looks at. */
  public enum Kind {
    /** This URL, in any of its {@link Spellings}. */
    URL,
    /** This host; with a leading dot, as in squid.conf, its subdomains too. It may have a port. */
    HOST,
    /** URLs that start like this. */
    PREFIX,
    /** URLs in which this RE2 expression is found. */
    REGEX,
    /** This content type, or a family such as {@code video/*}. */
    TYPE,
    LARGER_THAN,
    SMALLER_THAN,
    /** URLs with a query. Takes no value. */
    QUERY
  }

  private interface Condition {
    boolean holds(String url, String contentType, long size);
  }

  private final Kind kind;
  private final String value;
  private final Condition condition;

  /** Equal for all spellings of one rule. */
  private final String meaning;

  /**
   * Creates a rule from what a person typed, or throws {@link BadInputException}. A URL or a prefix
   * may be a bare path, as in a web server's log.
   */
  public Rule(Kind kind, String value) {
    this(clean(kind, withinLimit(kind, value)), kind);
  }

  private Rule(String value, Kind kind) {
    this.kind = kind;
    this.value = value;
    this.condition = compile(kind, value);
    this.meaning =
        switch (kind) {
          case URL, PREFIX -> Spellings.canonical(Spellings.asSent(Urls.fromTyped(value)));
          case LARGER_THAN, SMALLER_THAN -> Long.toString(Units.parseBytes(value));
          default -> value;
        };
  }

  /** As the constructor, but also refuses what only a web server's log could match. */
  public static Rule forProxy(Kind kind, String value) {
    Rule rule = new Rule(kind, value);
    if (kind == Kind.REGEX) {
      Regexes.requireFitForWholeUrls(rule.value);
    } else if (rule.value.startsWith("/")) {
      throw new BadInputException(
          Printable.quote(rule.value)
              + " can never match, since Squid stores whole URLs. Start it like"
              + " http://example.org/, or use a regular expression for every host.");
    }
    return rule;
  }

  /** A rule that was accepted once. If it would be refused today, it is taken literally. */
  public static Rule saved(Kind kind, String value) {
    String text = withinLimit(kind, value);
    try {
      return new Rule(kind, text);
    } catch (BadInputException refusedToday) {
      return new Rule(text, kind);
    }
  }

  public Kind kind() {
    return kind;
  }

  /** The value as it was understood. */
  public String value() {
    return value;
  }

  /** Tests an object. Pass "" for an unknown type and -1 for an unknown size. */
  public boolean matches(String url, String contentType, long size) {
    return condition.holds(url, contentType, size);
  }

  private static String withinLimit(Kind kind, String value) {
    String text = value.strip();
    if (text.length() > Urls.MAX_LENGTH || (text.isEmpty() && kind != Kind.QUERY)) {
      throw new BadInputException(
          "a %s rule needs a value of 1 to %d characters."
              .formatted(Choices.nameOf(kind), Urls.MAX_LENGTH));
    }
    return text;
  }

  private static String clean(Kind kind, String typed) {
    return switch (kind) {
      case URL -> address(typed, ",;.", TypedUrls::url);
      case PREFIX -> address(typed, ",;", TypedUrls::prefix);
      case HOST -> TypedUrls.host(typed);
      case REGEX -> Regexes.clean(typed);
      case TYPE -> ContentTypes.clean(typed);
      case LARGER_THAN, SMALLER_THAN -> {
        String size = Pasted.unwrapped(typed);
        if (Units.parseBytes(size) == 0 && kind == Kind.SMALLER_THAN) {
          throw new BadInputException("nothing is smaller than 0 bytes. Leave the rule out.");
        }
        yield size;
      }
      case QUERY -> {
        if (!typed.isEmpty() && !typed.equalsIgnoreCase("true")) {
          throw new BadInputException("a query rule takes no value. It matches every query.");
        }
        yield "";
      }
    };
  }

  private static String address(String typed, String punctuation, UnaryOperator<String> parser) {
    String text = Pasted.unwrapped(typed);
    String origin = text.startsWith("/") ? "http://any" : "";
    String url = Urls.toTyped(parser.apply(origin + text)).substring(origin.length());
    char last = text.charAt(text.length() - 1);
    if (punctuation.indexOf(last) >= 0 && url.charAt(url.length() - 1) == last) {
      throw new BadInputException(
          "%s ends in punctuation. Leave it out, or write %%%02X if it belongs to the URL."
              .formatted(Printable.quote(text), (int) last));
    }
    return url;
  }

  private static Condition compile(Kind kind, String value) {
    return switch (kind) {
      case URL -> spelled(value, true);
      case PREFIX -> spelled(value, false);
      case HOST -> host(value.toLowerCase(Locale.ROOT));
      case REGEX -> {
        Predicate<String> found = Regexes.compile(value);
        yield (url, type, size) -> found.test(url);
      }
      case TYPE -> {
        Predicate<String> fits = ContentTypes.compile(value);
        yield (url, type, size) -> fits.test(type);
      }
      case LARGER_THAN -> {
        long limit = Units.parseBytes(value);
        yield (url, type, size) -> size > limit;
      }
      case SMALLER_THAN -> {
        long limit = Units.parseBytes(value);
        yield (url, type, size) -> size >= 0 && size < limit;
      }
      case QUERY -> (url, type, size) -> Urls.hasQuery(url);
    };
  }

  private static Condition spelled(String value, boolean whole) {
    String[] forms = Spellings.forms(Urls.fromTyped(value)).toArray(String[]::new);
    return (url, type, size) -> {
      for (String form : forms) {
        if (Spellings.matchedLength(url, form) >= (whole ? url.length() : 0)) {
          return true;
        }
      }
      return false;
    };
  }

  private static Condition host(String name) {
    UnaryOperator<String> part =
        TypedUrls.hasPort(name) ? url -> Urls.authority(url).toLowerCase(Locale.ROOT) : Urls::host;
    return name.startsWith(".")
        ? (url, type, size) -> ("." + part.apply(url)).endsWith(name)
        : (url, type, size) -> part.apply(url).equals(name);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Rule rule && kind == rule.kind && meaning.equals(rule.meaning);
  }

  @Override
  public int hashCode() {
    return Objects.hash(kind, meaning);
  }

  @Override
  public String toString() {
    return (Choices.nameOf(kind) + " " + value).strip();
  }
}
