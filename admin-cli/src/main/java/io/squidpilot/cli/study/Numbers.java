package io.squidpilot.cli.study;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the numbers that options take. */
final class Numbers {
  private Numbers() {}

  /** Parses a plain decimal, with or without a per cent sign, that must lie within bounds. */
  static double parse(String option, String text, int min, int max) {
    Matcher number = Pattern.compile("(\\d{0,9}\\.?\\d{1,9}) ?%?").matcher(text.strip());
    double value = number.matches() ? Double.parseDouble(number.group(1)) : Double.NaN;
    if (value >= min && value <= max) {
      return value;
    }
    throw new BadInputException(
        "%s takes a number from %d to %d, not %s."
            .formatted(option, min, max, Printable.quote(text)));
  }
}
