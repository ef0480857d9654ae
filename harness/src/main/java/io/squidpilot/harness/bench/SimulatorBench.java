package io.squidpilot.harness.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.squidpilot.cli.terminal.TextTable;
import io.squidpilot.engine.policy.Policies;
import io.squidpilot.engine.text.Units;
import io.squidpilot.harness.rig.PrivatePilot;
import io.squidpilot.harness.rig.Processes;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Times {@code squidpilot simulate} as a whole process: against mawk on a file of 10 million lines,
 * and on a stream of 115 million requests over 16 million objects in a 3 GB heap. Each runs at a
 * tenth of its size too. Or against mawk on five copies of a real log.
 */
final class SimulatorBench {
  private static final long FILE_LINES = 10_000_000;
  private static final long STUDY_REQUESTS = 115_000_000;
  private static final long STUDY_OBJECTS = 16_000_000;
  private static final long STUDY_HEAP_MEGABYTES = 3072;
  private static final long LEAST_HEAP_MEGABYTES = 64;
  private static final int ROUNDS = 3;
  private static final int COPIES = 5;

  private final Path scratch = Processes.scratchDirectory();
  private final TextTable table =
      new TextTable(
          "Job", ">Lines", ">URLs", ">Seconds", ">CPU s", ">Resident", ">Speed against mawk");

  private SimulatorBench() {}

  /** With a real log, which must be plain and in Squid's format, only that is timed. */
  static void run(double scale, @Nullable Path realLog, PrintWriter out)
      throws IOException, InterruptedException {
    SimulatorBench bench = new SimulatorBench();
    if (realLog == null) {
      bench.generatedLog(scale / 10);
      bench.generatedLog(scale);
      bench.largestStudy(scale / 10);
      bench.largestStudy(scale);
    } else {
      bench.copiesOf(realLog, Math.max(1, Math.round(scale * COPIES)));
    }
    bench.table.print(out);
  }

  private void generatedLog(double scale) throws IOException, InterruptedException {
    long requests = Math.round(scale * FILE_LINES);
    Path log = scratch.resolve("access.log");
    try (OutputStream out = Files.newOutputStream(log)) {
      new SyntheticTraffic(requests, requests * STUDY_OBJECTS / STUDY_REQUESTS).writeLog(out);
    }
    againstMawk(log, requests);
  }

  private void copiesOf(Path realLog, long copies) throws IOException, InterruptedException {
    Path log = scratch.resolve("access.log");
    try (OutputStream out = Files.newOutputStream(log)) {
      for (int i = 0; i < copies; i++) {
        Files.copy(realLog, out);
      }
    }
    try (Stream<String> lines = Files.lines(log, ISO_8859_1)) {
      againstMawk(log, lines.count());
    }
  }

  /** The commands take turns, and each shows its median round. Deletes the log. */
  private void againstMawk(Path log, long lines) throws IOException, InterruptedException {
    Map<String, List<String>> commands = new LinkedHashMap<>();
    commands.put("mawk", List.of("mawk", "{s[$7]+=$5} END{print length(s)}", log.toString()));
    for (String policy : List.of("lru", "gdsf", Policies.DEFAULT)) {
      commands.put("simulate " + policy, simulate(log.toString(), policy, "10%"));
    }
    commands.put(
        "simulate lru and gdsf at 3 sizes", simulate(log.toString(), "lru,gdsf", "1%,3%,10%"));
    Map<String, List<ProcessCost>> rounds = new LinkedHashMap<>();
    for (int round = 0; round < ROUNDS; round++) {
      for (var command : commands.entrySet()) {
        rounds
            .computeIfAbsent(command.getKey(), job -> new ArrayList<>())
            .add(ProcessCost.of(command.getValue(), Map.of(), ProcessCost.Input.NONE, scratch));
      }
    }
    ProcessCost mawk = median(requireNonNull(rounds.get("mawk")));
    rounds.forEach(
        (job, costs) ->
            addRow(
                job,
                lines,
                Long.parseLong(mawk.output().strip()),
                median(costs),
                "%.2f".formatted(mawk.seconds() / median(costs).seconds())));
    Files.delete(log);
  }

  /**
   * The log would take 14 GB, so it is piped. Making it counts in the seconds, not in the CPU time.
   */
  private void largestStudy(double scale) throws IOException, InterruptedException {
    long requests = Math.round(scale * STUDY_REQUESTS);
    long objects = Math.round(scale * STUDY_OBJECTS);
    String heap =
        "-Xmx" + Math.max(LEAST_HEAP_MEGABYTES, Math.round(scale * STUDY_HEAP_MEGABYTES)) + "m";
    ProcessCost cost =
        ProcessCost.of(
            simulate("-", "gdsf", "10%"),
            Map.of("SQUIDPILOT_JAVA_OPTS", heap),
            new SyntheticTraffic(requests, objects)::writeLog,
            scratch);
    addRow("simulate gdsf, piped, " + heap, requests, objects, cost, "");
  }

  private void addRow(String job, long requests, long objects, ProcessCost cost, String speed) {
    // Of a real log, the rules leave out some lines. A warning tells of any that were not read.
    if (!job.equals("mawk")
        && (cost.output().contains("unreadable") || !cost.output().contains(" requests for "))) {
      throw new IllegalStateException(job + " did not see the whole log:\n" + cost.output());
    }
    table.row(
        job,
        Units.count(requests),
        Units.count(objects),
        "%.2f".formatted(cost.seconds()),
        "%.2f".formatted(cost.cpuSeconds()),
        Units.bytes(cost.peakBytes()),
        speed);
  }

  private static List<String> simulate(String log, String policies, String sizes) {
    String launcher = PrivatePilot.home().resolve("bin/squidpilot").toString();
    return List.of(launcher, "simulate", log, "--policy", policies, "--size", sizes);
  }

  private static ProcessCost median(List<ProcessCost> costs) {
    return costs.stream()
        .sorted(Comparator.comparingDouble(ProcessCost::seconds))
        .toList()
        .get(costs.size() / 2);
  }
}
