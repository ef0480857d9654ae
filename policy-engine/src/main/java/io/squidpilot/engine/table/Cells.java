package io.squidpilot.engine.table;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Pasted;
import io.squidpilot.engine.text.Printable;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits lines and reads numbers as editors and spreadsheets write them. */
final class Cells {
  /** In the order in which they are tried. A space stands for any run of blanks. */
  static final String SEPARATORS = "\t;,| ";

  static final double MAX_EXPECTED = 1e9;

  /** The patterns take quadratic time to refuse a long run of digits. */
  private static final int MAX_NUMBER_LENGTH = 100;

  private static final Pattern PLAIN =
      Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d{1,3})?");
  private static final Pattern DECIMAL_COMMA = Pattern.compile("\\d*,\\d+([eE][-+]?\\d{1,3})?");
  private static final Pattern GROUPED =
      Pattern.compile("[1-9]\\d{0,2}([,. '\u2019])\\d{3}(?:\\1\\d{3}){0,3}(?:(?!\\1)[.,](\\d+))?");
  static final Pattern ONE_MARK = Pattern.compile("[1-9]\\d{0,2}[.,]\\d{3}");

  private Cells() {}

  /** The cells without their quotes and padding, and without the empty ones at the end. */
  static List<String> split(String line, char separator) {
    List<String> cells = new ArrayList<>();
    String text = separator == ' ' ? line.replace('\t', ' ').strip() : line;
    for (int start = 0; start < text.length(); ) {
      while (start < text.length() && text.charAt(start) == ' ') {
        start++;
      }
      int end = text.indexOf(separator, afterQuotes(text, start));
      end = end < 0 ? text.length() : end;
      cells.add(unquote(text.substring(start, end).strip()));
      start = end + 1;
    }
    while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
      cells.remove(cells.size() - 1);
    }
    return cells;
  }

  private static String unquote(String cell) {
    String text =
        cell.length() > 1 && cell.startsWith("\"") && cell.endsWith("\"")
            ? cell.substring(1, cell.length() - 1).replace("\"\"", "\"").strip()
            : cell;
    if (TableKeys.isUrl(text)) {
      return text;
    }
    // Brackets around a number make it negative, so only those around a URL go.
    String inner = Pasted.unwrapped(text);
    return TableKeys.isUrl(inner) ? inner : text;
  }

  /** A number of requests, or throws {@link BadInputException}. */
  static double number(String cell, char separator) {
    double value =
        cell.length() > MAX_NUMBER_LENGTH
            ? Double.NaN
            : parse(cell.startsWith("+") ? cell.substring(1) : cell, separator);
    if (value <= MAX_EXPECTED) {
      return value;
    }
    throw new BadInputException(
        Printable.quote(cell)
            + " is not a number of requests. Write one from 0 to 1000000000, like 40 or 2.5.");
  }

  private static double parse(String text, char separator) {
    if (ONE_MARK.matcher(text).matches()) {
      // Files with semicolons come from where a point groups thousands; those with commas don't.
      if (text.contains(".") ? separator == ';' : separator != ',') {
        throw ambiguous(text);
      }
      return Double.parseDouble(text.replace(",", ""));
    }
    if (PLAIN.matcher(text).matches() || DECIMAL_COMMA.matcher(text).matches()) {
      return Double.parseDouble(text.replace(',', '.'));
    }
    Matcher grouped = GROUPED.matcher(text);
    return grouped.matches()
        ? Double.parseDouble(text.replace(grouped.group(1), "").replace(',', '.'))
        : Double.NaN;
  }

  static BadInputException ambiguous(String number) {
    return new BadInputException(
        "%s could be thousands or a fraction. Write %s or %s0."
            .formatted(Printable.quote(number), number.replaceAll("\\D", ""), number));
  }

  private static int afterQuotes(String text, int start) {
    int end = start;
    while (text.startsWith("\"", end) && text.indexOf('"', end + 1) > 0) {
      end = text.indexOf('"', end + 1) + 1;
    }
    return end;
  }
}
