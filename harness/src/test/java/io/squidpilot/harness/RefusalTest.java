package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.count;
import static io.squidpilot.harness.Scenarios.hit;
import static io.squidpilot.harness.Scenarios.rig;
import static io.squidpilot.harness.Scenarios.store;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.harness.rig.Rig;
import io.squidpilot.harness.rig.Workload;
import io.squidpilot.service.health.Counter;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Refusals, on a real Squid. */
final class RefusalTest {
  @Test
  void theySpareTheDiskMuchOfItsWritingEvenWithASingleClient() {
    try (Rig rig = rig().pilotLines("policy = \"adaptive:goal=hits\"").start()) {
      Workload workload = new Workload(4000, 1);
      for (int round = 1; round <= 20; round++) {
        Stream.generate(workload).limit(100).forEach(rig::get);
        long sent = 100L * round;
        rig.awaitStatus(status -> status.count(Counter.REQUESTS) == sent);
      }

      assertThat(count(rig, Counter.VETOED_BYTES))
          .isGreaterThan(count(rig, Counter.STORED_BYTES) * 3 / 4);
      assertThat(count(rig, Counter.VETOES_IGNORED)).isZero();
    }
  }

  @Test
  void repliesThatOnlyARefreshPatternKeepsFreshCanBeRefusedOnceOneWasHit() {
    try (Rig rig =
        rig()
            .squidLines(Rig.cacheDir(1) + "refresh_pattern bare 60 100% 60\n")
            .pilotLines("policy = \"lru-thold:threshold=20KiB\"")
            .start()) {
      rig.origin().withHeaders("bare", "Cache-Control:", "Last-Modified:");
      store(rig, "/10000/bare");
      hit(rig, "/10000/bare");

      rig.get("/50000/bare");

      assertThat(count(rig, Counter.VETOES)).isOne();
      assertThat(rig.get("/50000/bare")).as("hit").isFalse();
    }
  }
}
