package io.squidpilot.harness.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.squidpilot.cli.conf.ConfLogs;
import io.squidpilot.cli.conf.ConfStore;
import io.squidpilot.engine.log.LogFormat;
import io.squidpilot.engine.log.LogReader;
import io.squidpilot.engine.log.LogRow;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.simulation.Conditions;
import io.squidpilot.engine.simulation.DiskModel;
import io.squidpilot.engine.simulation.Result;
import io.squidpilot.engine.simulation.Simulator;
import io.squidpilot.engine.simulation.Sweep;
import io.squidpilot.engine.table.FrequencyTable;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.trace.Rules;
import io.squidpilot.engine.trace.Trace;
import io.squidpilot.engine.trace.TraceBuilder;
import io.squidpilot.engine.url.ExceptionTable;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.engine.workload.MissedHosts;
import io.squidpilot.engine.workload.Traffic;
import io.squidpilot.engine.workload.Workload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * The target of {@code scripts/fuzz}. A reader may refuse its input with a {@link
 * BadInputException}; any other exception is a finding, as is a broken promise below.
 */
public final class Readers {
  private static final Path DIRECTORY = Path.of(System.getProperty("java.io.tmpdir"));
  private static final String READER = System.getProperty("squidpilot.fuzz", "log");
  private static final Conditions CONDITIONS =
      new Conditions(
          Rules.AUTO,
          0,
          new DiskModel(4096, 100, 90, 1 << 22, new Sweep(90, 95, 0)),
          ExceptionTable.EMPTY);
  private static final List<PolicySpec> POLICIES =
      Stream.of("infinite", "squid-gdsf").map(PolicySpec::parse).toList();

  private Readers() {}

  /** Jazzer calls this by its name. */
  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    String text = new String(input, ISO_8859_1);
    try {
      switch (READER) {
        case "log" -> readLog(text, LogFormat.DETECT);
        case "logformat" -> {
          String[] formatAndLog = (text + "\n").split("\n", 2);
          readLog(formatAndLog[1], LogFormat.parse(formatAndLog[0]));
        }
        case "table" ->
            check(FrequencyTable.read(write(text)).expected("http://example.org/v2/a") >= 0);
        // Without slashes, no include can lead out of the scratch directory.
        case "conf" -> readConf(write(text.replace('/', '_')));
        default -> throw new IllegalArgumentException("no reader is called " + READER);
      }
    } catch (BadInputException refusal) {
      check(!requireNonNull(refusal.getMessage()).isBlank());
    }
  }

  private static void readLog(String text, LogFormat format) throws IOException {
    TraceBuilder builder = CONDITIONS.newTrace(POLICIES);
    Traffic traffic = new Traffic();
    MissedHosts hosts = new MissedHosts();
    try {
      new LogReader(List.of(write(text)), format)
          .read(builder.andThen(traffic).andThen(hosts).andThen(Readers::checkRow));
    } finally {
      // This also closes the spool of a log that was refused.
      try (Trace trace = builder.build()) {
        replay(trace, traffic, hosts);
      }
    }
  }

  private static void replay(Trace trace, Traffic traffic, MissedHosts hosts) {
    if (trace.requests() > 0) {
      check(Workload.of(trace, traffic, hosts).cacheableRequests() <= trace.requests());
      List<Result> results =
          new Simulator(trace, CONDITIONS).compare(POLICIES, List.of(1L << 16), done -> {});
      check(results.get(0).hits() >= results.get(1).hits());
    }
  }

  private static void checkRow(LogRow row) {
    check(row.size() >= 0 && row.elapsedMillis() >= 0 && row.timeMillis() >= 0);
    check(!row.url().isEmpty() && row.urlHash() == Urls.hash(row.url()));
  }

  private static void readConf(Path file) {
    ConfLogs.of(file).formatOf(Path.of("access.log"));
    ConfStore store = ConfStore.read(file);
    check(store.bytes() > 0 && store.blockBytes() > 0 && store.blockBytes() <= 1 << 30);
  }

  private static Path write(String text) throws IOException {
    return Files.writeString(DIRECTORY.resolve("input"), text, ISO_8859_1);
  }

  private static void check(boolean promise) {
    if (!promise) {
      throw new IllegalStateException("a reader broke its promise");
    }
  }
}
