package io.squidpilot.service.internal.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.testing.CapturedLog;
import io.squidpilot.service.internal.testing.ManualClock;
import io.squidpilot.service.internal.testing.ManualScheduler;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;

@Isolated("It captures the log, which all tests share.")
final class HealthTest {
  private final ManualClock clock = new ManualClock();
  private final Health health = new Health(clock);

  @Test
  void aRepeatedErrorIsLoggedOnceAMinuteWithItsCountAndHidesNoOther() {
    try (CapturedLog log = new CapturedLog()) {
      IntStream.range(0, 500)
          .forEach(i -> health.internalError("saving", new IllegalStateException()));
      health.internalError("purging", new IllegalStateException());
      health.internalError("saving", new ArithmeticException());
      health.logRepeats();
      assertThat(log.text().lines().filter(line -> line.contains("Internal error"))).hasSize(3);

      clock.advance(60_000);
      health.logRepeats();

      assertThat(log.text())
          .containsOnlyOnce("in the last minute")
          .containsPattern("while saving.*499 times");
      assertThat(health.get(Counter.INTERNAL_ERRORS)).isEqualTo(502);
    }
  }

  @Test
  void aFloodOfDifferentWarningsIsBounded() {
    try (CapturedLog log = new CapturedLog()) {
      IntStream.range(0, 10_000)
          .forEach(i -> health.warn(Counter.CONNECTIONS_REFUSED, "Refused " + i));

      assertThat(log.text().lines()).hasSize(65);
    }
  }

  @Test
  void aJobThatNobodyAwaitsReportsItsFailure() {
    health.watch(
        "testing",
        new ManualScheduler(clock, health)
            .forEach(
                1,
                i -> {
                  throw new IllegalStateException();
                }));
    clock.advance(0);

    assertThat(health.get(Counter.INTERNAL_ERRORS)).isOne();
  }
}
