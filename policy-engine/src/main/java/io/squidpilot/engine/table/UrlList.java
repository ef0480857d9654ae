package io.squidpilot.engine.table;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Pasted;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.TextFiles;
import io.squidpilot.engine.url.Spellings;
import io.squidpilot.engine.url.TypedUrls;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Reads a list of URLs: one on each line, or one column of a spreadsheet. */
public final class UrlList {
  public static final int MAX_BYTES = 32 << 20;

  private static final List<Character> SEPARATORS = List.of('\t', ';', ',', '|');

  /** No URL holds a tab. */
  private static final char NO_SEPARATOR = '\t';

  private static final Pattern BULLET = Pattern.compile("^ *+([-*+\u2022]|\\d{1,6}[.)]) ++");

  private record Line(int number, String text) {}

  private UrlList() {}

  /**
   * The distinct URLs as a browser would ask for them, with one byte in each char.
   *
   * @param notATable why the file is no table. It is thrown if the file was meant to be one.
   */
  public static Set<String> read(Path file, BadInputException notATable) {
    List<Line> lines = lines(file);
    int first = 0;
    while (first < Math.min(lines.size(), TableReader.MAX_TITLE_LINES)
        && isTitle(lines.get(first).text())) {
      first++;
    }
    if (lines.stream().limit(Math.max(first, 1)).anyMatch(line -> startsATable(line.text()))) {
      throw notATable;
    }
    List<Line> rows = lines.subList(first, lines.size());
    String heading = first == 0 ? "" : lines.get(first - 1).text();
    char separator = separator(heading, rows, file);
    List<String> names = Cells.split(heading, separator);
    Set<String> urls = new LinkedHashSet<>();
    for (Line row : rows) {
      List<String> cells = Cells.split(row.text(), separator);
      try {
        if (row.text().contains("://") || cells.stream().noneMatch(Layout::isLabel)) {
          urls.add(urlOf(row.text(), cells, names));
        }
      } catch (BadInputException e) {
        throw e.at(file + ", line " + row.number());
      }
    }
    return urls;
  }

  private static List<Line> lines(Path file) {
    List<String> all = TextFiles.read(file, MAX_BYTES).lines().toList();
    List<Line> lines = new ArrayList<>();
    for (int i = 0; i < all.size(); i++) {
      String text = BULLET.matcher(Pasted.withoutInvisibles(all.get(i))).replaceFirst("");
      int end = text.contains(" #") ? text.indexOf(" #") : text.length();
      while (end > 0 && " \t,;|\u001a".indexOf(text.charAt(end - 1)) >= 0) {
        end--;
      }
      String bare = text.substring(0, end);
      if (!TableReader.BLANK.matcher(bare).matches() && !bare.matches("[\\s,;\"]*+#.*")) {
        lines.add(new Line(i + 1, bare));
      }
    }
    return lines;
  }

  private static boolean isTitle(String line) {
    return !line.contains("://") && !line.matches("[^\\s/]*+/\\S*+");
  }

  private static boolean startsATable(String line) {
    Layout layout = Layout.of(line);
    return layout != null && (layout.fromHeading() || Character.isWhitespace(layout.separator()));
  }

  /** URLs may hold commas, semicolons and bars, so those separate only where the file shows it. */
  private static char separator(String heading, List<Line> rows, Path file) {
    if (rows.isEmpty()) {
      return NO_SEPARATOR;
    }
    String first = rows.get(0).text();
    for (char separator : SEPARATORS) {
      List<String> names = Cells.split(heading, separator);
      List<String> cells = Cells.split(first, separator);
      boolean named =
          names.size() > 1
              && (names.size() == cells.size() || names.stream().anyMatch(Layout::isLabel));
      boolean setOff =
          cells.size() > 1
              && (separator == '\t' || !TableKeys.isUrl(first.strip()))
              && cells.stream().anyMatch(UrlList::isLoneUrl);
      if (named || setOff) {
        return separator;
      }
    }
    for (char separator : SEPARATORS) {
      if (rows.stream().allMatch(row -> Cells.split(row.text(), separator).size() > 1)) {
        throw new BadInputException(
            "%s: every line has a '%c', which could start another column or be part of the URL. Put the headings of the columns above, or quotes around each URL."
                .formatted(file, separator));
      }
    }
    return NO_SEPARATOR;
  }

  private static boolean isLoneUrl(String cell) {
    return TableKeys.isUrl(cell) && cell.indexOf('"') < 0;
  }

  private static String urlOf(String line, List<String> cells, List<String> names) {
    if (names.size() > 1 && cells.size() > names.size()) {
      throw new BadInputException(
          Printable.quote(line)
              + " has more cells than there are headings. Put quotes around a value that holds the"
              + " separator.");
    }
    List<String> urls = cells.stream().filter(cell -> cell.contains("://")).toList();
    int named = names.stream().map(Layout::isLabel).toList().indexOf(true);
    boolean byHeading = urls.size() > 1 && names.size() > 1 && named >= 0 && named < cells.size();
    if (urls.size() > 1 && !byHeading) {
      throw new BadInputException(
          Printable.quote(line) + " has several URLs. Put the heading url above those to fetch.");
    }
    String url = byHeading ? cells.get(named) : urls.isEmpty() ? line : urls.get(0);
    if (cells.size() == 1 && url.contains(" ") && url.equals(line.strip()) && !urls.isEmpty()) {
      throw new BadInputException(
          Printable.quote(line)
              + " has a space. Write one URL on each line, with %20 for a space within it.");
    }
    return Spellings.asSent(TypedUrls.url(url));
  }
}
