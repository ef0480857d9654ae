package io.squidpilot.engine.url;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.Units;
import java.net.URL;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One condition on an object, as used by exceptions, pins and listings. Matches in linear time. */
public final class Rule {
  private static final int MAX_REGEX_INSTRUCTIONS = 10_000;

  /** What a rule looks at. */
  public enum Kind {
    /** Exactly this URL. */
    URL,
    /** This host; with a leading dot, as in squid.conf, its subdomains too. */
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

  /** Creates a rule from what a person typed, or throws {@link BadInputException}. */
  public Rule(Kind kind, String value) {
    this.kind = kind;
    this.value = value.strip();
    if (this.value.length() > Urls.MAX_LENGTH || (this.value.isEmpty() && kind != Kind.QUERY)) {
      throw new BadInputException(
          "a %s rule needs a value of 1 to %d characters."
              .formatted(Choices.nameOf(kind), Urls.MAX_LENGTH));
    }
    this.condition = compile(kind, Urls.fromTyped(this.value));
  }

  public Kind kind() {
    return kind;
  }

  public String value() {
    return value;
  }

  /** Tests an object. Pass "" for an unknown type and -1 for an unknown size. */
  public boolean matches(String url, String contentType, long size) {
    return condition.holds(url, contentType, size);
  }

  private static Condition compile(Kind kind, String value) {
    return switch (kind) {
      case URL -> {
        String exact = value.startsWith("/") ? value : Urls.normalize(value);
        yield (url, type, size) -> url.equals(exact);
      }
      case HOST -> host(value.toLowerCase(Locale.ROOT).replaceFirst("^\\*\\.", "."));
      case PREFIX -> prefix(value);
      case REGEX -> regex(value);
      case TYPE -> type(value);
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

  private static Condition host(String name) {
    if (!name.equals(Urls.host(name)) || name.matches(".*[\\s*,].*")) {
      throw new BadInputException(
          Printable.quote(name)
              + " is not a host. Write example.org, or .example.org to include subdomains,"
              + " without scheme, port or path.");
    }
    return name.startsWith(".")
        ? (url, type, size) -> ("." + Urls.host(url)).endsWith(name)
        : (url, type, size) -> Urls.host(url).equals(name);
  }

  private static Condition prefix(String start) {
    if (!start.contains("://") && !start.startsWith("/")) {
      throw new BadInputException(
          Printable.quote(start) + " starts no URL. Write it like http://example.org/path/.");
    }
    return (url, type, size) -> url.startsWith(start);
  }

  private static Condition regex(String expression) {
    // RE2/J expands counted repeats while compiling, so nested ones must be refused beforehand.
    long repeats = 1;
    var counts = Pattern.compile("\\{(?:\\d{1,4},)?(\\d{1,4}),?}").matcher(expression);
    while (counts.find()) {
      long count = Math.max(1, Long.parseLong(counts.group(1)));
      boolean ofGroup = counts.start() > 0 && expression.charAt(counts.start() - 1) == ')';
      repeats = ofGroup ? repeats * count : repeats + count;
      if (repeats > MAX_REGEX_INSTRUCTIONS) {
        throw new BadInputException(
            Printable.quote(expression) + " repeats too much. Use + or * for long runs.");
      }
    }
    try {
      Pattern pattern = Pattern.compile(expression);
      return (url, type, size) -> pattern.matcher(url).find();
    } catch (PatternSyntaxException e) {
      throw new BadInputException(
          "%s is not a regular expression: %s. Use RE2 syntax, which has no lookaround."
              .formatted(Printable.quote(expression), e.getDescription()),
          e);
    }
  }

  private static Condition type(String name) {
    if (!name.contains("/")) {
      throw new BadInputException(
          Printable.quote(name) + " is not a content type. Write it like text/html or video/*.");
    }
    String start = name.endsWith("/*") ? name.substring(0, name.length() - 1) : name;
    boolean family = start.endsWith("/");
    return (url, type, size) ->
        type.regionMatches(true, 0, start, 0, start.length())
            && (family
                || type.length() == start.length()
                || "; ".indexOf(type.charAt(start.length())) >= 0);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Rule rule && kind == rule.kind && value.equals(rule.value);
  }

  @Override
  public int hashCode() {
    return Objects.hash(kind, value);
  }

  @Override
  public String toString() {
    return (Choices.nameOf(kind) + " " + value).strip();
  }
}
