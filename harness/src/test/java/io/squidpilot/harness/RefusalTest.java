package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.BLOCK;
import static io.squidpilot.harness.Scenarios.blocks;
import static io.squidpilot.harness.Scenarios.count;
import static io.squidpilot.harness.Scenarios.rig;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.harness.rig.Rig;
import io.squidpilot.service.health.Counter;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** The default policy's refusals, on a real Squid. */
final class RefusalTest {
  @Test
  void largeOneTimersAreNoLongerWrittenOnceTheCacheIsFull() {
    try (Rig rig = rig().start()) {
      Random random = new Random(1);
      int oneTimers = 300;
      for (int i = 0; i < oneTimers; i++) {
        for (int j = 0; j < 5; j++) {
          rig.get(blocks(1, "popular" + random.nextInt(300)));
        }
        rig.get(blocks(20, "once" + i));
        long sent = 6L * (i + 1);
        if (i % 10 == 0) {
          rig.awaitStatus(status -> status.count(Counter.REQUESTS) == sent);
        }
      }

      assertThat(count(rig, Counter.VETOED_BYTES)).isGreaterThan(oneTimers / 2 * 20L * BLOCK);
      assertThat(count(rig, Counter.VETOES_IGNORED)).isZero();
    }
  }
}
