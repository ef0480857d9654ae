package io.squidpilot.engine.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.engine.log.TestLogs;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.trace.Rules;
import io.squidpilot.engine.trace.Trace;
import io.squidpilot.engine.trace.TraceBuilder;
import io.squidpilot.engine.url.ExceptionTable;
import io.squidpilot.engine.url.Rule;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

final class SimulatorTest {
  private static final Conditions SIMPLE = Conditions.of(Rules.SIMPLE);

  @TempDir private Path directory;

  @Test
  void countsAWorkedExample() throws IOException {
    TestLogs log =
        new TestLogs()
            .taking(900)
            .get("a", 1000)
            .taking(1)
            .row("TCP_HIT/200", 1000, "GET", "http://a.test/a")
            .taking(100)
            .get("b", 1000)
            .get("a", 1000)
            .row("TCP_REFRESH_MODIFIED/200", 1200, "GET", "http://a.test/a")
            .row("TCP_MISS/304", 200, "GET", "http://a.test/a")
            .row("TCP_MISS/404", 300, "GET", "http://a.test/c");
    Result result = run(log, Conditions.of(Rules.AUTO), "lru", 1500);
    assertThat(result.hits()).isEqualTo(2);
    assertThat(result.misses()).isEqualTo(new Result.Misses(2, 1, 1, 1));
    assertThat(result.requestedBytes()).isEqualTo(5500);
    assertThat(result.originBytes()).isEqualTo(4500);
    assertThat(result.writtenBytes()).isEqualTo(4200);
    assertThat(result.waitSavedSeconds()).isEqualTo(1.0);
  }

  @Test
  void theWarmUpFillsTheCacheButDoesNotCount() throws IOException {
    TestLogs log = new TestLogs().get("a", 1).get("b", 1).get("a", 1).get("b", 1);
    Result result =
        run(log, new Conditions(Rules.SIMPLE, 50, DiskModel.IDEAL, ExceptionTable.EMPTY), "lru", 2);
    assertThat(result.requests()).isEqualTo(2);
    assertThat(result.hitPercent()).isEqualTo(100);
  }

  @ParameterizedTest
  @CsvSource({
    "4096, 0, 100, 4000, 2",
    "4096, 97, 100, 4000, 0",
    "4096, 0, 99, 4000, 0",
    "1, 0, 99, 4000, 2",
    "1, 0, 100, 3999, 0"
  })
  void aRealDiskHoldsLess(long block, long overhead, double fill, long limit, long hits)
      throws IOException {
    TestLogs log = new TestLogs().get("a", 4000).get("b", 4000).get("a", 4000).get("b", 4000);
    DiskModel disk = new DiskModel(block, overhead, fill, limit);
    assertThat(
            run(log, new Conditions(Rules.SIMPLE, 0, disk, ExceptionTable.EMPTY), "lru", 8192)
                .hits())
        .isEqualTo(hits);
  }

  @Test
  void aPolicysOwnExceptionsApplyExceptUnderTheSimpleRules() throws IOException {
    TestLogs log = new TestLogs();
    IntStream.range(0, 3).forEach(i -> log.row("TCP_HIT/200", 9, "GET", "http://a.test/a?q"));
    ExceptionTable host = new ExceptionTable(List.of(new Rule(Rule.Kind.HOST, "a.test")));
    assertThat(run(log, SIMPLE, "hrc", 99).hits()).isEqualTo(2);
    assertThat(run(log, Conditions.of(Rules.AUTO), "lru", 99).hits()).isEqualTo(2);
    assertThat(run(log, Conditions.of(Rules.AUTO), "hrc", 99).misses().other()).isEqualTo(3);
    assertThat(run(log, new Conditions(Rules.SIMPLE, 0, DiskModel.IDEAL, host), "lru", 99).hits())
        .isZero();
  }

  @Test
  void findsTheDiskThatLruNeeds() throws IOException {
    TestLogs loop = new TestLogs();
    IntStream.range(0, 1000).forEach(i -> loop.get("big" + i, 900).get("p" + i % 10, 100));
    List<PolicySpec> policies = specs("gdsf", "belady-size", "infinite");
    TraceBuilder builder = SIMPLE.newTrace(policies);
    loop.read(directory, builder);
    try (Trace trace = builder.build()) {
      Simulator simulator = new Simulator(trace, SIMPLE);
      List<Result> results = simulator.compare(policies, List.of(1L, 4000L), done -> {});
      assertThat(results).extracting(Result::hits).containsExactly(0L, 0L, 990L, 990L, 990L, 990L);
      Recommendation best = Recommendation.at(4000, results, simulator);
      assertThat(best.lru().hits()).isZero();
      assertThat(best.forHits().result().policy()).isEqualTo("gdsf");
      assertThat(best.forHits().lruSizeBytes()).isBetween(10_000L, 10_300L);
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {100_000, 2_000_000})
  void agreesWithAnLruThatSharesNoCodeWithIt(long capacity) throws IOException {
    TestLogs log = TestLogs.browsing(1, 2000, 4000);
    Map<String, Long> held = new LinkedHashMap<>(16, 0.75f, true);
    long used = 0;
    long hits = 0;
    long originBytes = 0;
    for (String line : log.toString().lines().toList()) {
      String[] fields = line.split(" +", -1);
      long size = Long.parseLong(fields[4]);
      if (held.get(fields[6]) != null) {
        hits++;
        continue;
      }
      originBytes += size;
      if (size <= capacity) {
        held.put(fields[6], size);
        for (used += size; used > capacity; ) {
          used -= held.remove(held.keySet().iterator().next());
        }
      }
    }

    Result result = run(log, SIMPLE, "lru", capacity);

    assertThat(result.hits()).isPositive().isEqualTo(hits);
    assertThat(result.originBytes()).isEqualTo(originBytes);
  }

  @Test
  void underTheSimpleRulesAnObjectKeepsTheSizeItEnteredWith() throws IOException {
    TestLogs log = new TestLogs().get("a", 100).get("b", 100).get("a", 900).get("b", 100);
    Result result = run(log, SIMPLE, "lru", 200);
    assertThat(result.hits()).isEqualTo(2);
    assertThat(result.requestedBytes()).isEqualTo(1200);
    assertThat(result.originBytes()).isEqualTo(200);
  }

  private Result run(TestLogs log, Conditions conditions, String policy, long size)
      throws IOException {
    TraceBuilder builder = conditions.newTrace(specs(policy));
    log.read(directory, builder);
    try (Trace trace = builder.build()) {
      return new Simulator(trace, conditions).run(PolicySpec.parse(policy), size);
    }
  }

  private static List<PolicySpec> specs(String... names) {
    return Arrays.stream(names).map(PolicySpec::parse).toList();
  }
}
