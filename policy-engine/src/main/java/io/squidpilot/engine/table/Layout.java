package io.squidpilot.engine.table;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Where a table's rows keep their two values, as told by its heading or its first row. */
record Layout(char separator, int urlColumn, int numberColumn, int columns, boolean fromHeading) {
  private static final Pattern URL_HEADING =
      Pattern.compile("ur[li]s?|prefix|url or prefix|address|links?");
  private static final Pattern TOTAL = Pattern.compile("(grand )?totals?:?|sum");
  private static final Pattern NUMBER_HEADING =
      Pattern.compile("expected([ _-]?requests)?|requests|ff|count|(future[ _-]?)?frequency");

  /** The layout that a line shows, or null if it is neither a heading nor a row. */
  static @Nullable Layout of(String line) {
    for (char separator : Cells.SEPARATORS.toCharArray()) {
      List<String> cells = Cells.split(line, separator);
      int url = indexOf(cells, cell -> isHeading(URL_HEADING, cell));
      int number = indexOf(cells, cell -> isHeading(NUMBER_HEADING, cell));
      boolean blanksInProse = separator == ' ' && url > 1;
      if (url >= 0 && number >= 0 && !blanksInProse) {
        return new Layout(separator, url, number, cells.size(), true);
      }
      url =
          indexOf(
              cells, cell -> TableKeys.isUrl(cell) && !cell.contains(" ") && !cell.contains("\t"));
      number = indexOf(cells, cell -> cell.matches("[-+.,]?\\d[-+\\d.,eE '\u2019]*"));
      if (url >= 0 && number >= 0 && cells.stream().filter(cell -> !cell.isEmpty()).count() == 2) {
        return new Layout(separator, url, number, cells.size(), false);
      }
    }
    return null;
  }

  /**
   * Passes on the URL and the number of a row, or throws {@link BadInputException}. Passes over a
   * repeated heading, and a total.
   */
  void parse(String line, BiConsumer<String, String> rows) {
    // People who type a table mix tabs and spaces.
    List<String> cells =
        Cells.split(line, separator == '\t' && line.indexOf('\t') < 0 ? ' ' : separator);
    if (separator == '\t' && cells.size() > columns && !fromHeadingWithExtras()) {
      cells.removeIf(String::isEmpty);
    }
    if (cells.size() <= Math.max(urlColumn, numberColumn)) {
      throw new BadInputException(
          Printable.quote(line)
              + " lacks a URL or a number. Write both, separated as in the first row.");
    }
    if (isLabel(cells.get(urlColumn))) {
      return;
    }
    if (cells.size() > columns) {
      throw new BadInputException(
          Printable.quote(line)
              + " has more cells than the first row. Put quotes around a value that holds the"
              + " separator, and give every column a heading.");
    }
    rows.accept(cells.get(urlColumn), cells.get(numberColumn));
  }

  private boolean fromHeadingWithExtras() {
    return fromHeading && columns > 2;
  }

  /** Whether a cell is the heading of the URLs, or starts a row of totals. */
  static boolean isLabel(String cell) {
    return !TableKeys.isUrl(cell) && (isHeading(URL_HEADING, cell) || isHeading(TOTAL, cell));
  }

  private static boolean isHeading(Pattern names, String cell) {
    return names.matcher(cell.toLowerCase(Locale.ROOT)).matches();
  }

  private static int indexOf(List<String> cells, Predicate<String> test) {
    return IntStream.range(0, cells.size())
        .filter(i -> test.test(cells.get(i)))
        .findFirst()
        .orElse(-1);
  }
}
