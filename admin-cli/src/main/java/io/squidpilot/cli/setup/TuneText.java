package io.squidpilot.cli.setup;

import io.squidpilot.cli.terminal.Colour;
import io.squidpilot.cli.terminal.TextTable;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.tune.TuneFinding;
import io.squidpilot.service.admin.Tuning;
import java.io.PrintWriter;
import java.util.List;

/** Prints tune's report for people. */
final class TuneText {
  private static final int WIDTH = 88;

  private TuneText() {}

  static void print(Tuning report, PrintWriter out) {
    out.printf(
        "%s took %s from origins.%s%n",
        Units.count(report.requests(), "request"),
        Units.bytes(report.originBytes()),
        report.fetchedBytes() == 0
            ? ""
            : " Checking the findings took " + Units.bytes(report.fetchedBytes()) + " more.");
    report.findings().forEach(finding -> print(finding, out));
    if (!report.applied().isEmpty()) {
      print(report.applied(), out);
    }
    List<TuneFinding> safe = report.findings().stream().filter(TuneFinding::safe).toList();
    if (report.findings().isEmpty()) {
      out.printf("%nNothing was found to change. Findings need traffic that repeats.%n");
    } else if (!safe.isEmpty()) {
      out.printf(
          "%n'sudo squidpilot tune --apply safe' makes the %s marked safe.%n",
          Units.count(safe.size(), "change"));
    }
  }

  static void print(TuneFinding finding, PrintWriter out) {
    String standing =
        finding.safe()
            ? Colour.GREEN.of("safe")
            : finding.applicable() ? Colour.YELLOW.of("apply by its ID") : "explained only";
    out.printf(
        "%n%s  %s%s  %s%n",
        Colour.BOLD.of(finding.id()),
        Units.bytes(finding.bytes()),
        finding.requests() == 0 ? "" : " in " + Units.count(finding.requests(), "request"),
        standing);
    field("Found", wrap(finding.summary()), out);
    field("Evidence", wrap(finding.evidence()), out);
    field("Examples", finding.examples(), out);
    field("Change", finding.lines(), out);
    field(finding.applicable() ? "Risk" : "Advice", wrap(finding.risk()), out);
  }

  private static void print(List<Tuning.Effect> applied, PrintWriter out) {
    TextTable table = new TextTable("Applied", ">Saved", ">Cost", ">Requests", "Covers");
    for (Tuning.Effect effect : applied) {
      table.row(
          effect.id(),
          Units.bytes(effect.savedBytes()),
          Units.bytes(effect.costBytes()),
          Units.count(effect.requests()),
          effect.scope());
    }
    out.println();
    table.print(out);
    applied.stream()
        .filter(effect -> !effect.advice().isEmpty())
        .forEach(effect -> out.println(Colour.YELLOW.of(effect.id() + ": " + effect.advice())));
  }

  private static void field(String label, List<String> lines, PrintWriter out) {
    for (int i = 0; i < lines.size(); i++) {
      out.printf("  %-9s %s%n", i == 0 ? label : "", Printable.escape(lines.get(i)));
    }
  }

  private static List<String> wrap(String text) {
    return text.replaceAll("(.{1," + WIDTH + "}|\\S+)( +|$)", "$1\n").lines().toList();
  }
}
