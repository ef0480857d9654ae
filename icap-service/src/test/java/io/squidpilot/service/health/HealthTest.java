package io.squidpilot.service.health;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletionException;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.Test;

final class HealthTest {
  @Test
  void aJobThatShutdownCutsShortIsNoFault() {
    Health health = new Health();

    health.fault("comparing", new CompletionException(new RejectedExecutionException()));
    assertThat(health.get(Counter.INTERNAL_ERRORS)).isZero();

    health.fault("comparing", new CompletionException(new IllegalStateException()));
    assertThat(health.get(Counter.INTERNAL_ERRORS)).isOne();
  }
}
