package io.squidpilot.engine.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.engine.log.TestLogs;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.trace.Rules;
import io.squidpilot.engine.trace.Trace;
import io.squidpilot.engine.trace.TraceBuilder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

final class BoundTest {
  @TempDir private Path directory;

  @Test
  void buysTheCheapestHitsOfAWorkedExample() throws IOException {
    // There are 9 x 100 to spend. Hits on a, b and c cost 100 x 5, 90 x 5 and 80 x 5, and on d 100.
    TestLogs log =
        new TestLogs().get("a", 100).get("b", 90).get("c", 80).get("d", 100).get("d", 100);
    log.get("a", 100).get("b", 90).get("c", 80).get("e", 1);

    Result bound = run(log, Rules.SIMPLE, 100, "pfoo-l").get(0);

    // The hit on b is the one that the budget covers in part.
    assertThat(bound.hits()).isEqualTo(3);
    assertThat(bound.requestedBytes() - bound.originBytes()).isEqualTo(100 + 80 + 90);
    assertThat(bound.misses()).isEqualTo(new Result.Misses(5, 1, 0, 0));
    assertThat(bound.yardstick()).isTrue();
  }

  @ParameterizedTest
  @EnumSource(Rules.class)
  void liesAboveEveryPolicyAndUnderAnUnlimitedCache(Rules rules) throws IOException {
    for (int seed = 0; seed < 5; seed++) {
      List<Result> results =
          run(
              withChangesAndAborts(seed),
              rules,
              5000L << seed,
              "pfoo-l",
              "pfoo-l:goal=bytes",
              "infinite",
              "belady-size",
              "belady-size:goal=bytes",
              "adaptive",
              "gdsf",
              "lfuda",
              "size");
      Result unlimited = results.get(2);

      assertThat(results.get(0).hits()).isLessThan(unlimited.hits());
      assertThat(results.get(1).originBytes()).isGreaterThan(unlimited.originBytes());
      for (Result policy : results.subList(3, results.size())) {
        assertThat(policy.requests()).isEqualTo(results.get(0).requests());
        assertThat(policy.hits()).isLessThanOrEqualTo(results.get(0).hits());
        assertThat(policy.originBytes()).isGreaterThanOrEqualTo(results.get(1).originBytes());
      }
    }
  }

  private static TestLogs withChangesAndAborts(int seed) {
    Random random = new Random(seed);
    TestLogs log = new TestLogs();
    for (int i = 0; i < 1500; i++) {
      int object = (int) (300 * Math.pow(random.nextDouble(), 2));
      long size = 1000L << (object % 5);
      String url = "http://a.test/" + object;
      switch (random.nextInt(30)) {
        case 0 -> log.row("TCP_MISS/200", size / 10, "GET", url);
        case 1 -> log.row("TCP_REFRESH_MODIFIED/200", size + 10, "GET", url);
        case 2 -> log.row("TCP_MISS/304", 200, "GET", url);
        case 3 -> log.row("TCP_MISS/404", 200, "GET", url);
        default -> log.row("TCP_MISS/200", size, "GET", url);
      }
    }
    return log;
  }

  private List<Result> run(TestLogs log, Rules rules, long size, String... names)
      throws IOException {
    List<PolicySpec> policies = Stream.of(names).map(PolicySpec::parse).toList();
    Conditions conditions = Conditions.of(rules);
    TraceBuilder builder = conditions.newTrace(policies);
    log.read(directory, builder);
    try (Trace trace = builder.build()) {
      return new Simulator(trace, conditions).compare(policies, List.of(size), done -> {});
    }
  }
}
