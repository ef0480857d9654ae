package io.squidpilot.engine.url;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Pasted;
import io.squidpilot.engine.text.Printable;
import java.util.function.Predicate;

/** The regular expressions of rules. */
final class Regexes {
  private static final int MAX_INSTRUCTIONS = 10_000;
  private static final Pattern COUNT = Pattern.compile("\\{(?:\\d{1,4},)?(\\d{1,4}),?}");
  private static final Pattern CAPITAL_IN_ORIGIN =
      Pattern.compile("^\\^(HTTP|https?\\??://(?:[a-z0-9.-]|\\\\\\.)*[A-Z])");
  private static final Pattern WITHOUT_SCHEME = Pattern.compile("^\\^(\\\\?/|[\\w-]+(\\\\\\.|/))");

  private Regexes() {}

  /** The expression that a person meant, who may have copied it from squid.conf. */
  static String clean(String typed) {
    String expression = Pasted.unquoted(typed).replaceFirst("^-i\\s+", "(?i)");
    if (expression.isEmpty() || expression.indexOf('\uFFFD') >= 0) {
      throw refuse(typed, "is empty, or not in UTF-8.");
    }
    if (expression.contains("\\\\.")) {
      throw refuse(expression, "has a doubled backslash, which no URL has there. Write \\. once.");
    }
    if (!expression.contains("|") && CAPITAL_IN_ORIGIN.matcher(expression).find()) {
      throw refuse(expression, "has capitals in its scheme or host. Write them in lower case.");
    }
    return expression;
  }

  static void requireFitForWholeUrls(String expression) {
    if (!expression.contains("|") && WITHOUT_SCHEME.matcher(expression).find()) {
      throw refuse(
          expression,
          "can never match, since a URL starts with its scheme. Start it like ^https?://, or leave"
              + " out the ^.");
    }
  }

  /** Finds the expression in a URL. Its accents and spaces also match their escapes. */
  static Predicate<String> compile(String expression) {
    Pattern bytes = pattern(Urls.fromTyped(expression));
    if (expression.chars().allMatch(c -> c > ' ' && c < 0x7f)) {
      return url -> bytes.matcher(url).find();
    }
    Pattern letters = pattern(expression);
    return url -> bytes.matcher(url).find() || letters.matcher(Spellings.readable(url)).find();
  }

  private static Pattern pattern(String expression) {
    // RE2/J expands counted repeats while compiling, so nested ones must be refused beforehand.
    long repeats = 1;
    var counts = COUNT.matcher(expression);
    while (counts.find()) {
      long count = Math.max(1, Long.parseLong(counts.group(1)));
      boolean ofGroup = counts.start() > 0 && expression.charAt(counts.start() - 1) == ')';
      repeats = ofGroup ? repeats * count : repeats + count;
      if (repeats > MAX_INSTRUCTIONS) {
        throw refuse(expression, "repeats too much. Use + or * for long runs.");
      }
    }
    try {
      return Pattern.compile(expression);
    } catch (PatternSyntaxException e) {
      throw new BadInputException(
          "%s is not a regular expression: %s. Use RE2 syntax, which has no lookaround."
              .formatted(Printable.quote(expression), e.getDescription()),
          e);
    }
  }

  private static BadInputException refuse(String expression, String why) {
    return new BadInputException(Printable.quote(expression) + " " + why);
  }
}
