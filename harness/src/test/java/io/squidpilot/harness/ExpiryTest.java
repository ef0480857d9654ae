package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.blocks;
import static io.squidpilot.harness.Scenarios.eventually;
import static io.squidpilot.harness.Scenarios.hit;
import static io.squidpilot.harness.Scenarios.rig;
import static io.squidpilot.harness.Scenarios.store;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.harness.rig.Rig;
import org.junit.jupiter.api.Test;

/** What the default policy learns of expiry from a real Squid's logs. */
final class ExpiryTest {
  @Test
  void anExpiredCopyRanksBelowAnOlderFreshOneUntilItIsRevalidated() {
    try (Rig rig = rig().start()) {
      String lasting = blocks(10, "lasting");
      String brief = blocks(10, "brief");
      String clock = blocks(1, "clock");
      rig.origin().withHeaders("brief", "Cache-Control: max-age=3");
      store(rig, clock);
      store(rig, lasting);
      store(rig, brief);

      eventually(
          () -> {
            hit(rig, clock);
            assertThat(why(rig, brief)).contains("seconds since it expired");
          });
      assertThat(why(rig, lasting)).contains("seconds until it expires");
      assertThat(rig.pilot().output("ls", "--sort", "rank")).containsSubsequence(brief, lasting);

      hit(rig, brief);
      assertThat(why(rig, brief)).contains("seconds until it expires");
    }
  }

  private static String why(Rig rig, String path) {
    return rig.pilot().output("why", rig.origin().url(path));
  }
}
