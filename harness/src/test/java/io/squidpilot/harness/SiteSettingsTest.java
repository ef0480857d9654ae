package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.SQUIDS;
import static io.squidpilot.harness.Scenarios.count;
import static io.squidpilot.harness.Scenarios.rig;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.harness.rig.Rig;
import io.squidpilot.service.health.Counter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Settings of a site that change Squid's answers to our own requests. */
final class SiteSettingsTest {
  @ParameterizedTest
  @MethodSource(SQUIDS)
  void steeringGoesOnWhenRepliesAreCollapsedAndStrippedOfHeaders(String squid) {
    try (Rig rig =
        rig(squid)
            .withLateSweep()
            .pilotLines("policy = \"lru\"")
            .squidLines(
                Rig.cacheDir(1)
                    + """
                    collapsed_forwarding on
                    reply_header_access Content-Type allow all
                    reply_header_access All deny all
                    """)
            .start()) {
      // Without a length, a client needs the end of the connection to know that of the body.
      for (int i = 0; i < 30; i++) {
        Scenarios.store(rig, Scenarios.blocks(10, "a" + i), "Connection: close");
      }

      assertThat(rig.pilot().status().catalog().bytes())
          .isEqualTo(rig.squid().usedBytes("Connection: close"));
      assertThat(count(rig, Counter.EVICTIONS)).isGreaterThanOrEqualTo(8);
      assertThat(count(rig, Counter.PURGES_REFUSED)).isZero();
      assertThat(rig.pilot().status().problems()).isEmpty();
    }
  }
}
