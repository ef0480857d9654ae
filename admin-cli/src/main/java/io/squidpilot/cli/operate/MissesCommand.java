package io.squidpilot.cli.operate;

import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.cli.command.ServiceCommand;
import io.squidpilot.cli.terminal.TextTable;
import io.squidpilot.engine.text.Units;
import io.squidpilot.service.admin.Misses;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "misses",
    description =
        "Shows the URLs and hosts that keep missing, by wasted bytes, with the likely cause.",
    showDefaultValues = true,
    footer = {"%nExamples:", "  squidpilot misses", "  squidpilot misses --limit 100 --json"})
final class MissesCommand extends ServiceCommand {
  private static final String TUNE =
      "'squidpilot tune' also finds one body under several URLs, and offers cures.";

  @Option(
      names = "--limit",
      paramLabel = "N",
      description = "Show so many URLs, and so many hosts.")
  private int limit = 10;

  @Override
  public Integer call() {
    print(ask(Misses.GET, new Misses.Query(limit)), this::printText);
    return ExitCode.OK;
  }

  private void printText(Misses misses) {
    if (misses.urls().isEmpty()) {
      out().println("No URL has missed more than once. " + TUNE);
      return;
    }
    printTable("URL", misses.urls());
    printTable("Host", misses.hosts());
    TextTable causes = new TextTable("Cause", "Meaning");
    Stream.concat(misses.urls().stream(), misses.hosts().stream())
        .map(waste -> List.of(waste.cause(), waste.explanation()))
        .distinct()
        .forEach(cause -> causes.row(cause.toArray(String[]::new)));
    causes.print(out());
    out().println();
    out().println(TUNE);
  }

  private void printTable(String heading, List<Misses.Waste> rows) {
    TextTable table = new TextTable(">Wasted", ">Misses", "Main cause", heading);
    rows.forEach(
        row ->
            table.row(
                Units.bytes(row.wastedBytes()),
                Units.count(row.misses()),
                row.cause(),
                row.name()));
    table.print(out());
    out().println();
  }
}
