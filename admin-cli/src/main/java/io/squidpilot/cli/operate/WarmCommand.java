package io.squidpilot.cli.operate;

import static java.util.stream.Collectors.joining;

import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.cli.command.ServiceCommand;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.admin.Warmed;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "warm",
    description = "Loads a list of URLs, or the top of a future-frequency table, into the cache.",
    sortOptions = false,
    footer = {
      "%nIt keeps to prefetch.concurrency, link_share and host_rate, and exits 1 if any URL is left"
          + " out.",
      "%nExamples:",
      "  squidpilot warm release-urls.txt",
      "  squidpilot warm tomorrow.tsv --top 200"
    })
final class WarmCommand extends ServiceCommand {
  private static final String PASSWORD = "SQUIDPILOT_PROXY_PASSWORD";

  @Parameters(paramLabel = "FILE", description = "One URL on each line, or a table.")
  private Path file = Path.of("");

  @Option(
      names = "--top",
      paramLabel = "N",
      description =
          "Load only the first N of a list, or the N most expected of a table. Default: all of a"
              + " list, "
              + WarmList.DEFAULT_TOP
              + " of a table.")
  private @Nullable Integer top;

  @Option(
      names = "--accept-encoding",
      paramLabel = "VALUE",
      description = "The variant to ask for. Default: the one that clients ask for most.")
  private @Nullable String acceptEncoding;

  @Option(names = "--queries", description = "Also fetch URLs that have a query.")
  private boolean queries;

  @Option(
      names = "--proxy-user",
      paramLabel = "NAME[:PASSWORD]",
      description =
          "Log in to Squid. To hide the password from other users, put it in " + PASSWORD + ".")
  private @Nullable String proxyUser;

  @Override
  public Integer call() {
    String credentials = credentials();
    List<String> urls = WarmList.read(file, top);
    List<Warmed> rows = new ArrayList<>();
    for (int from = 0; from < urls.size(); from += Warmed.MAX_URLS) {
      List<String> batch = urls.subList(from, Math.min(urls.size(), from + Warmed.MAX_URLS));
      config().client().stream(
          Warmed.WARM,
          new Warmed.Question(batch, queries, acceptEncoding, credentials),
          row -> {
            rows.add(row);
            show(row);
          });
    }
    print(rows, this::summarise);
    return rows.stream().allMatch(row -> row.reason().isEmpty()) ? ExitCode.OK : ExitCode.NEGATIVE;
  }

  private @Nullable String credentials() {
    if (proxyUser == null || proxyUser.contains(":")) {
      return proxyUser;
    }
    String password = System.getenv(PASSWORD);
    if (password == null) {
      throw new BadInputException(
          "--proxy-user has no password. Set " + PASSWORD + ", or write NAME:PASSWORD.");
    }
    return proxyUser + ":" + password;
  }

  private void show(Warmed row) {
    if (!wantsJson()) {
      String line =
          "%-8s%s%s"
              .formatted(
                  Choices.nameOf(row.outcome()),
                  Urls.toTyped(row.url()),
                  row.reason().isEmpty() ? "" : ": " + row.reason());
      out().println(Printable.escape(line));
      out().flush();
    }
  }

  private void summarise(List<Warmed> rows) {
    String counts =
        Arrays.stream(Warmed.Outcome.values())
            .map(
                outcome ->
                    Units.count(rows.stream().filter(row -> row.outcome() == outcome).count())
                        + " "
                        + Choices.nameOf(outcome))
            .collect(joining(", "));
    out()
        .println(
            counts + "; " + Units.bytes(rows.stream().mapToLong(Warmed::bytes).sum()) + " read.");
  }
}
