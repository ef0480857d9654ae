package io.squidpilot.engine.forecast;

import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.engine.forecast.RefreshSchedule.Trigger;
import io.squidpilot.engine.table.FrequencyTable;
import io.squidpilot.engine.table.TableHeader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class ForecastTest {
  @Test
  void refreshesAtIntervalsAndOnceForAFall() {
    RefreshSchedule schedule = new RefreshSchedule();
    Random random = new Random(1);

    assertThat(triggers(schedule, random, 0.4, 205_000)).hasSize(20).containsOnly(Trigger.INTERVAL);
    assertThat(triggers(schedule, random, 0.2, 9000)).containsExactly(Trigger.DEGRADATION);
    assertThat(triggers(schedule, random, 0.6, 50_000)).containsOnly(Trigger.INTERVAL);
  }

  @Test
  void minesSteadyRatesAndLearnsThatOneTimersDoNotReturn(@TempDir Path directory) {
    TableMiner miner = new TableMiner(Duration.ofSeconds(100));
    for (int second = 0; second < 2000; second++) {
      miner.add(second % 5 == 0 ? "/steady" : "/once/" + second, 1000L * second);
    }
    Path file = directory.resolve("table");
    miner
        .forecast(0.1, 1000)
        .write(new TableHeader("a test", null, Duration.ofSeconds(100), null), file);

    FrequencyTable table = FrequencyTable.read(file);
    assertThat(table.size()).isOne();
    assertThat(table.expected("/steady")).isBetween(19.0, 21.0);
    assertThat(miner.backtest().orElseThrow().came()).isEqualTo(20);
  }

  @Test
  void skipsAcrossAWildTimeStamp() {
    TableMiner miner = new TableMiner(Duration.ofSeconds(1));
    miner.add("/a", 0);
    miner.add("/b", Long.MAX_VALUE);

    assertThat(miner.backtest()).contains(new TableMiner.Backtest(0, 0));
  }

  private static List<Trigger> triggers(
      RefreshSchedule schedule, Random random, double hitRatio, int requests) {
    return random
        .doubles(requests)
        .mapToObj(draw -> schedule.count(draw < hitRatio, 10_000))
        .filter(Objects::nonNull)
        .toList();
  }
}
