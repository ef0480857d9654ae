package io.squidpilot.cli.policy;

import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.cli.command.PrintingCommand;
import io.squidpilot.cli.terminal.TextTable;
import io.squidpilot.engine.table.FrequencyTable;
import io.squidpilot.engine.table.TableHeader;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.url.Spellings;
import io.squidpilot.engine.url.TypedUrls;
import io.squidpilot.engine.url.Urls;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "show", description = "Checks a table file, and shows what it holds.")
final class TableShowCommand extends PrintingCommand {
  private static final Comparator<Row> LEAST_FIRST =
      Comparator.comparingDouble(Row::expected).thenComparing(Row::url, Comparator.reverseOrder());

  @Parameters(paramLabel = "TABLE", description = "The table file.")
  private Path file = Path.of("");

  @Option(
      names = "--top",
      paramLabel = "N",
      description = "Show the rows that expect most (default: ${DEFAULT-VALUE}).")
  private int top = 20;

  @Option(
      names = "--url",
      paramLabel = "URL",
      description = "Show instead what the table expects for a URL. May be repeated.")
  private List<String> urls = new ArrayList<>();

  record Row(String url, double expected) {}

  record Summary(
      String origin,
      @Nullable String created,
      long horizonSeconds,
      @Nullable String expires,
      boolean expired,
      int rowCount,
      int prefixCount,
      List<Row> rows) {}

  @Override
  public Integer call() {
    if (top < 0) {
      throw new BadInputException("--top must be 0 or more.");
    }
    print(read(), this::printText);
    return ExitCode.OK;
  }

  private Summary read() {
    PriorityQueue<Row> best = new PriorityQueue<>(LEAST_FIRST);
    FrequencyTable table =
        FrequencyTable.read(
            file,
            (url, expected) -> {
              best.add(new Row(url, expected));
              if (best.size() > top) {
                best.remove();
              }
            });
    TableHeader header = table.header();
    Instant now = Instant.now();
    return new Summary(
        header.origin(),
        Objects.toString(header.created(), null),
        header.horizon().toSeconds(),
        Objects.toString(header.expires(), null),
        header.expiry(now).isBefore(now),
        table.size(),
        table.prefixCount(),
        urls.isEmpty()
            ? best.stream().sorted(LEAST_FIRST.reversed()).toList()
            : urls.stream().map(url -> lookUp(table, url)).toList());
  }

  private static Row lookUp(FrequencyTable table, String url) {
    String sent = url.startsWith("/") ? Urls.fromTyped(url) : Spellings.asSent(TypedUrls.url(url));
    // A table keeps floats, whose digits a plain widening would garble.
    return new Row(url, Double.parseDouble(Float.toString((float) table.expected(sent))));
  }

  private void printText(Summary summary) {
    new TextTable("", "")
        .row("Origin", summary.origin())
        .row("Created", Objects.toString(summary.created(), "not stated"))
        .row("Horizon", Units.duration(Duration.ofSeconds(summary.horizonSeconds())))
        .row(
            summary.expired() ? "Expired" : "Expires",
            Objects.toString(summary.expires(), "one horizon after it is loaded"))
        .row(
            "Rows",
            "%s, of which %s for prefixes"
                .formatted(Units.count(summary.rowCount()), Units.count(summary.prefixCount())))
        .print(out());
    TextTable rows = new TextTable(">Expected", "URL");
    summary.rows().forEach(row -> rows.row(Units.plain(row.expected()), row.url()));
    out().println();
    rows.print(out());
  }
}
