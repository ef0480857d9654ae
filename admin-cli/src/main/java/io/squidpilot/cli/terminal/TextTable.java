package io.squidpilot.cli.terminal;

import io.squidpilot.engine.text.Printable;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.StringJoiner;

/** Rows in aligned columns. Cells are escaped, so they may come from strangers. */
public final class TextTable {
  private final List<List<String>> rows = new ArrayList<>();
  private final BitSet rightAligned = new BitSet();

  /** Starts a table. A heading that begins with {@code >} aligns its column to the right. */
  public TextTable(String... headings) {
    for (int i = 0; i < headings.length; i++) {
      rightAligned.set(i, headings[i].startsWith(">"));
    }
    rows.add(Arrays.stream(headings).map(heading -> heading.replaceFirst("^>", "")).toList());
  }

  public TextTable row(String... cells) {
    rows.add(Arrays.stream(cells).map(Printable::escape).toList());
    return this;
  }

  /** Prints the table, without its first row if every heading is empty. */
  public void print(PrintWriter out) {
    int[] widths = new int[rows.get(0).size()];
    for (List<String> row : rows) {
      for (int i = 0; i < row.size(); i++) {
        widths[i] = Math.max(widths[i], row.get(i).length());
      }
    }
    rows.stream().map(row -> format(row, widths)).dropWhile(String::isEmpty).forEach(out::println);
  }

  private String format(List<String> row, int[] widths) {
    StringJoiner line = new StringJoiner("  ");
    for (int i = 0; i < row.size(); i++) {
      String padding = " ".repeat(widths[i] - row.get(i).length());
      line.add(rightAligned.get(i) ? padding + row.get(i) : row.get(i) + padding);
    }
    return line.toString().stripTrailing();
  }
}
