package io.squidpilot.engine.workload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.squidpilot.engine.log.TestLogs;
import io.squidpilot.engine.trace.Rules;
import io.squidpilot.engine.trace.Trace;
import io.squidpilot.engine.trace.TraceBuilder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class WorkloadTest {
  @TempDir private Path directory;

  @Test
  void describesAWorkedExample() throws IOException {
    Workload workload =
        study(
            new TestLogs()
                .get("a", 100)
                .get("b", 1000)
                .row("TCP_HIT/200", 100, "GET", "http://a.test/a")
                .row("TCP_TUNNEL/200", 6700, "CONNECT", "c.test:443")
                .row("TCP_DENIED/403", 0, "CONNECT", "d.test:443")
                .pause(60_000)
                .get("a", 100)
                .row("TCP_MISS/200", 2000, "GET", "http://b.test/c"));
    assertThat(workload.cacheableRequests()).isEqualTo(5);
    assertThat(workload.uniqueBytes()).isEqualTo(3100);
    assertThat(workload.popularity().oneTimers()).isEqualTo(2);
    assertThat(workload.sizes().medianBytes()).isEqualTo(1000);
    assertThat(workload.tunnels().bytePercent()).isEqualTo(67);
    assertThat(workload.tunnels().requests()).isEqualTo(1);
    assertThat(workload.logged().hitPercent()).isEqualTo(20);
    assertThat(workload.topMissedHosts())
        .containsExactly(
            new MissedHosts.Host("b.test", 1, 2000, 62.5),
            new MissedHosts.Host("a.test", 3, 1200, 37.5));
    assertThat(workload.rereferences())
        .startsWith(new Workload.Rereference(2, 50))
        .endsWith(new Workload.Rereference(64, 100));
    assertThat(workload.turnover().periods()).containsExactly(new Turnover.Period(1, 50, 50));
  }

  @Test
  void classesEachDaysMisses() throws IOException {
    TestLogs log = new TestLogs().get("a", 1000).get("a", 1000).get("b", 1000).get("big", 13_000);
    log.pause(2 * 86_400_000L)
        .get("a", 1000)
        .row("TCP_REFRESH_MODIFIED/200", 1000, "GET", "http://a.test/a")
        .row("TCP_MISS/404", 300, "GET", "http://a.test/c");

    assertThat(study(log).dailyMisses())
        .isEqualTo(
            new DailyMisses(
                1500,
                List.of(
                    new DailyMisses.Day("2023-11-14", 4, 3, 0, 0, 0),
                    new DailyMisses.Day("2023-11-16", 3, 0, 1, 1, 1))));
  }

  @Test
  void recoversAZipfSlopeAndTheGroupInterest() {
    int[] counts =
        IntStream.rangeClosed(1, 1000).map(r -> (int) (1e6 / Math.pow(r, 0.8))).toArray();
    assertThat(Popularity.of(counts).zipfSlope()).isCloseTo(0.8, within(0.001));
    assertThat(Popularity.of(new int[] {80, 10, 9, 1}).groupInterest())
        .contains(new Popularity.Interest(1, 75), new Popularity.Interest(10, 25));
  }

  private Workload study(TestLogs log) throws IOException {
    TraceBuilder builder = new TraceBuilder(Rules.AUTO, List.of());
    Traffic traffic = new Traffic();
    MissedHosts hosts = new MissedHosts();
    log.read(directory, builder.andThen(traffic).andThen(hosts));
    try (Trace trace = builder.build()) {
      return Workload.of(trace, traffic, hosts);
    }
  }
}
