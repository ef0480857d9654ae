package io.squidpilot.engine.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.engine.log.TestLogs;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.prefetch.LinkModel;
import io.squidpilot.engine.prefetch.PrefetchLedger;
import io.squidpilot.engine.prefetch.Threshold;
import io.squidpilot.engine.table.FrequencyTable;
import io.squidpilot.engine.trace.Rules;
import io.squidpilot.engine.trace.Trace;
import io.squidpilot.engine.trace.TraceBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class AidsTest {
  private static final Conditions SIMPLE = Conditions.of(Rules.SIMPLE);
  private static final Aids PREFETCH =
      new Aids(
          new Prefetching(
              new Threshold(Threshold.DEFAULT_EAGERNESS, 0, 0),
              LinkModel.DEFAULT_BLEND,
              PrefetchLedger.DEFAULT_WASTE_PERCENT,
              Prefetching.DEFAULT_FETCH_MILLIS),
          null);
  private static final long HOUR = 3_600_000;

  @TempDir private Path directory;

  @Test
  void aPrefetchInTimeIsAHitThatCostsNothingExtra() throws IOException {
    Result result = prefetch(visits("image", 100));
    assertThat(result.prefetch()).isEqualTo(new Result.Prefetch(3, 30, 3, 0, 100));
    assertThat(result.gain().hits()).isEqualTo(3);
    assertThat(result.gain().extraOriginBytes()).isZero();
  }

  @Test
  void aLatePrefetchIsAMissThatCostsTwice() throws IOException {
    Result result = prefetch(visits("image", 600));
    assertThat(result.prefetch()).isEqualTo(new Result.Prefetch(3, 30, 0, 3, 0));
    assertThat(result.gain().hits()).isZero();
    assertThat(result.gain().extraOriginBytes()).isEqualTo(30);
  }

  @Test
  void aUrlWithAQueryIsNeverPrefetched() throws IOException {
    assertThat(prefetch(visits("image?q", 100)).prefetch().fetches()).isZero();
  }

  @Test
  void anUnusedPrefetchLeavesEarly() throws IOException {
    Result result = prefetch(visits("image", 100).get("page", 10).pause(HOUR).get("image", 10));
    assertThat(result.prefetch().fetches()).isEqualTo(4);
    assertThat(result.hits()).isEqualTo(3);
  }

  @ParameterizedTest
  @CsvSource({"lru, 20", "ipgdsf, 6"})
  void prefetchingPaysWherePagesHaveImages(String policy, double points) throws IOException {
    TraceBuilder builder = SIMPLE.newTrace(List.of());
    TestLogs.browsing(1, 2000, 8000).read(directory, builder);
    Result.Gain gain = run(builder, PREFETCH, policy, 2 << 20).gain();
    assertThat(gain.hitPoints()).isGreaterThan(points);
    assertThat(gain.extraOriginPercent()).isLessThan(2);
  }

  @ParameterizedTest
  @CsvSource({"1d, 1", "5s, 0"})
  void aTableSavesAColdObjectUntilItExpires(String horizon, long gain) throws IOException {
    TestLogs log = new TestLogs().get("release", 100);
    IntStream.range(0, 100).forEach(i -> log.get("p" + i, 100));
    Path file =
        Files.writeString(
            directory.resolve("table"), "# horizon: " + horizon + "\nhttp://a.test/rel* 500\n");
    TraceBuilder builder = SIMPLE.newTrace(List.of());
    Aids table = new Aids(null, new Announcements(FrequencyTable.read(file), builder));
    log.get("release", 100).read(directory, builder);
    assertThat(run(builder, table, "ipgdsf", 300).gain().hits()).isEqualTo(gain);
  }

  /** Five visits to a page and its image, each followed by a download that empties the cache. */
  private static TestLogs visits(String image, int fetchMillis) {
    TestLogs log = new TestLogs().taking(fetchMillis);
    for (int i = 0; i < 5; i++) {
      log.get("page", 10).get(image, 10).get("download" + i, 1000).pause(HOUR);
    }
    return log;
  }

  private Result prefetch(TestLogs log) throws IOException {
    TraceBuilder builder = SIMPLE.newTrace(List.of());
    log.read(directory, builder);
    return run(builder, PREFETCH, "lru", 1000);
  }

  private static Result run(TraceBuilder builder, Aids aids, String policy, long size) {
    try (Trace trace = builder.build()) {
      return new Simulator(trace, SIMPLE, aids).run(PolicySpec.parse(policy), size);
    }
  }
}
