package io.squidpilot.service.internal.learning;

import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.service.internal.learning.TableTrials.Result;
import io.squidpilot.service.internal.learning.TableTrials.Verdict;
import it.unimi.dsi.fastutil.longs.Long2DoubleMap;
import it.unimi.dsi.fastutil.longs.Long2DoubleMaps;
import java.time.Duration;
import java.util.Random;
import java.util.function.LongUnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

final class TableTrialsTest {
  private static final int URLS = 2000;
  private static final LongUnaryOperator USUAL = rank -> rank;

  /** What was popular is now asked for just often enough to hold on to its place. */
  private static final LongUnaryOperator SHIFTED = rank -> (rank + URLS - 300) % URLS;

  private final TableTrials trials = new TableTrials(Duration.ofHours(1));
  private final Random random = new Random(1);
  private long now;

  @Test
  void aTableThatHelpsTakesEffect() {
    request(20_000, USUAL);

    Verdict verdict = renew(Long2DoubleMaps.EMPTY_MAP);

    assertThat(verdict.result()).isEqualTo(Result.RENEWED);
    assertThat(verdict.requests()).isEqualTo(5000);
    assertThat(verdict.gain().hits()).isPositive();
    assertThat(verdict.table().get(0L)).isGreaterThan(10 * verdict.table().get(100L));
  }

  @Test
  void afterAShiftNeitherTheOldTableNorTheNewOneIsUsed() {
    request(20_000, USUAL);
    Long2DoubleMap earlier = renew(Long2DoubleMaps.EMPTY_MAP).table();
    request(60_000, USUAL);
    request(20_000, SHIFTED);

    Verdict verdict = renew(earlier);

    assertThat(verdict.gain().hits()).isNegative();
    assertThat(verdict.result()).isEqualTo(Result.NONE);
    assertThat(verdict.table()).isEmpty();
  }

  @Test
  void anEpisodeThatIsOverDoesNotReplaceTheTable() {
    request(20_000, USUAL);
    Long2DoubleMap earlier = renew(Long2DoubleMaps.EMPTY_MAP).table();
    request(60_000, SHIFTED);
    request(20_000, USUAL);

    assertThat(renew(earlier))
        .extracting(Verdict::result, Verdict::table)
        .containsExactly(Result.KEPT, earlier);
  }

  private void request(int count, LongUnaryOperator urlOfRank) {
    trials.add(
        Stream.generate(
                () ->
                    new TableTrials.Seen(
                        urlOfRank.applyAsLong((long) Math.pow(URLS, random.nextDouble()) - 1),
                        4096,
                        now += 50))
            .limit(count)
            .toList());
  }

  private Verdict renew(Long2DoubleMap current) {
    return trials.renew(current, PolicySpec.parse("ipgdsf"), Long.MAX_VALUE);
  }
}
