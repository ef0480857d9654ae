package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.eventually;
import static io.squidpilot.harness.Scenarios.rig;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.harness.rig.PrivatePilot;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

/**
 * State that a release wrote opens whole. Never make an archive again: add one for a new format.
 */
final class ReleasedStateTest {
  @Test
  void format1() throws IOException {
    try (Rig rig = rig().pilotLines("prefetch = true")) {
      PrivatePilot pilot = rig.pilot();
      Files.createDirectories(pilot.stateDir());
      Processes.run(
          "tar",
          "-xzf",
          PrivatePilot.home()
              .resolve("harness/src/test/resources/state-format-1.tar.gz")
              .toString(),
          "-C",
          pilot.stateDir().toString());

      pilot.start();

      assertThat(pilot.output("ls", "--sort", "hits", "--limit", "1"))
          .containsPattern("8.0 KiB +14 .*/6000/logo.png");
      assertThat(pilot.output("ls", "--type", "font/odd"))
          .contains("/100/varied?q=1  accept-encoding=\"gzip\"");
      assertThat(pilot.output("ls", "--match", "pinned")).contains(" pinned ");
      assertThat(pilot.output("pin")).containsPattern("never +regex +pinned");
      assertThat(pilot.output("except", "ls")).containsPattern("cli +never +type +video/");
      assertThat(pilot.output("policy")).startsWith("adaptive:goal=bytes ranks 3 objects");
      assertThat(pilot.cli("why", "http://127.0.0.1:15793/100/purged").out())
          .contains("an operator purged it");
      eventually(
          () -> {
            assertThat(pilot.output("why", "http://127.0.0.1:15793/6000/logo.png"))
                .contains("announced by the table: 500");
            assertThat(pilot.output("why", "http://127.0.0.1:15793/100/page.html"))
                .containsSubsequence("asked for next", "logo.png");
            assertThat(pilot.output("status")).contains("release team", "proxy.model");
          });
      assertThat(pilot.status().problems()).containsOnlyKeys("squid_unreachable");
    }
  }
}
