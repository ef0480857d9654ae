package io.squidpilot.cli.study;

import io.squidpilot.cli.html.Chart;
import io.squidpilot.cli.html.Report;
import io.squidpilot.cli.terminal.TextTable;
import io.squidpilot.engine.text.Printable;
import java.io.PrintWriter;
import java.util.List;
import java.util.regex.Pattern;

/** A report as plain text. It has no charts. */
final class TerminalReport implements Report {
  private static final Pattern LINE = Pattern.compile("\\S.{0,95}(?= (?!%)|$)|\\S+");

  private final PrintWriter out;
  private boolean started;

  TerminalReport(PrintWriter out) {
    this.out = out;
  }

  @Override
  public void heading(String text) {
    note(text + ":");
  }

  @Override
  public void note(String text) {
    separate();
    LINE.matcher(Printable.escape(text)).results().forEach(line -> out.println(line.group()));
  }

  @Override
  public void finding(String text) {
    note(text);
  }

  @Override
  public void table(List<String> headings, List<List<String>> rows) {
    separate();
    TextTable table = new TextTable(headings.toArray(String[]::new));
    rows.forEach(row -> table.row(row.toArray(String[]::new)));
    table.print(out);
  }

  @Override
  public void charts(Chart... charts) {}

  private void separate() {
    if (started) {
      out.println();
    }
    started = true;
  }
}
