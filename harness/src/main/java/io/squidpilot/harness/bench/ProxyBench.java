package io.squidpilot.harness.bench;

import io.squidpilot.cli.terminal.TextTable;
import io.squidpilot.harness.rig.Pace;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.harness.rig.Workload;
import java.nio.file.Path;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** What the service costs a real Squid's clients. Arms take turns, so that noise hits all alike. */
final class ProxyBench {
  private static final String STORE = "cache_mem 64 MB\ncache_dir aufs DIR/cache 4000 16 64\n";
  private static final String HIT = "'/1000/hit-' .. n % 100";
  private static final String SMALL_MISS = "'/1000/miss-' .. run .. '-' .. n";

  /** Only these are large enough to pass ICAP. */
  private static final String LARGE_MISS = "'/10000/miss-' .. run .. '-' .. n";

  private static final int ROUNDS = 5;

  private ProxyBench() {}

  static double topRate() {
    try (Rig alone = new Rig().squidLines(STORE).startSquidAlone()) {
      return IntStream.range(0, 2 * ROUNDS)
          .mapToDouble(i -> wrk(alone, HIT, 1))
          .max()
          .orElseThrow();
    }
  }

  static void throughput(double scale, TextTable table) {
    for (String[] options : List.of(new String[0], new String[] {"--no-icap"})) {
      try (Rig alone = new Rig().squidLines(STORE).startSquidAlone();
          Rig hooked = new Rig().squidLines(STORE).hookupOptions(options);
          Sinks unused = new Sinks(hooked.pilot());
          Rig steered = new Rig().squidLines(STORE).hookupOptions(options).start()) {
        hooked.hookUp(UnaryOperator.identity());
        hooked.squid().start();
        List<Rig> arms = List.of(alone, hooked, steered);
        String icap = options.length == 0 ? ", with ICAP" : ", without ICAP";
        compare("Hits" + icap, arms, HIT, scale, table);
        compare("Misses of 1 KB" + icap, arms, SMALL_MISS, scale, table);
        compare("Misses of 10 KB" + icap, arms, LARGE_MISS, scale, table);
      }
    }
  }

  /** The arms are Squid alone, with receivers that do nothing, and with the service. */
  private static void compare(
      String name, List<Rig> arms, String traffic, double scale, TextTable table) {
    wrk(arms.get(2), traffic, Bench.WARM_UP_SECONDS);
    double[][] rates = rates(arms, traffic, (int) Math.max(3, 3 * ROUNDS * scale));
    table.row(
        name,
        Bench.format(
            "%,.0f requests/s: %.2f of do-nothing receivers, %.2f of Squid alone",
            Bench.percentile(rates[2], 0.5),
            medianRatio(rates[2], rates[1]),
            medianRatio(rates[2], rates[0])));
  }

  static void addedWait(double scale, TextTable table) {
    String store = Rig.cacheDir(64);
    try (Rig alone = new Rig().squidLines(store).startSquidAlone();
        Rig steered = new Rig().squidLines(store).start()) {
      List<Rig> arms = List.of(alone, steered);
      List<Workload> workloads = List.of(new Workload(10_000, 1), new Workload(10_000, 1));
      List<DoubleStream.Builder> waits = List.of(DoubleStream.builder(), DoubleStream.builder());
      for (int arm = 0; arm < arms.size(); arm++) {
        time(arms.get(arm), workloads.get(arm), 30_000, 2000, wait -> {});
      }
      for (int turn = 0; turn < 2 * ROUNDS; turn++) {
        time(
            arms.get(turn % 2),
            workloads.get(turn % 2),
            (int) (3000 * scale),
            500,
            waits.get(turn % 2));
      }
      double[] before = waits.get(0).build().toArray();
      double[] after = waits.get(1).build().toArray();
      for (double share : List.of(0.5, 0.99)) {
        double plain = Bench.percentile(before, share);
        double ours = Bench.percentile(after, share);
        table.row(
            Bench.format("%.0fth percentile", 100 * share),
            Bench.format("%.2f ms against %.2f ms alone: %+.2f ms", ours, plain, ours - plain));
      }
    }
  }

  private static void time(
      Rig rig, Workload workload, int requests, int perSecond, DoubleConsumer millis) {
    Pace pace = new Pace(perSecond);
    for (int i = 0; i < requests; i++) {
      String url = rig.origin().url(workload.get());
      pace.next();
      long start = System.nanoTime();
      rig.client().send("GET", url);
      millis.accept(1000 * Bench.secondsSince(start));
    }
  }

  /** Each arm's rate in each round. Turns are short, as a shared machine's speed drifts. */
  private static double[][] rates(List<Rig> arms, String traffic, int rounds) {
    double[][] rates = new double[arms.size()][rounds];
    for (int round = 0; round < rounds; round++) {
      for (int turn = 0; turn < arms.size(); turn++) {
        int arm = (round + turn) % arms.size();
        rates[arm][round] = wrk(arms.get(arm), traffic, 1);
      }
    }
    return rates;
  }

  private static double medianRatio(double[] ours, double[] theirs) {
    return Bench.percentile(
        IntStream.range(0, ours.length).mapToDouble(i -> ours[i] / theirs[i]).toArray(), 0.5);
  }

  /** Requests a second, for paths that a Lua expression makes of the request's number. */
  private static double wrk(Rig rig, String path, int seconds) {
    Path script = rig.directory().resolve("requests.lua");
    Processes.write(
        script,
        """
        local n, run = 0, '%d'
        request = function()
          n = n + 1
          return wrk.format('GET', '%s' .. %s)
        end
        """
            .formatted(System.nanoTime(), rig.origin().url(""), path));
    String output =
        Processes.run(
            "wrk",
            "-t1",
            "-c16",
            "-d" + seconds,
            "-s",
            script.toString(),
            "http://127.0.0.1:" + rig.squid().port());
    Matcher rate = Pattern.compile("Requests/sec: +([\\d.]+)").matcher(output);
    if (output.contains("Non-2xx") || !rate.find()) {
      throw new IllegalStateException(output);
    }
    return Double.parseDouble(rate.group(1));
  }
}
