package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.awaitFeed;
import static io.squidpilot.harness.Scenarios.eventually;
import static io.squidpilot.harness.Scenarios.fill;
import static io.squidpilot.harness.Scenarios.hit;
import static io.squidpilot.harness.Scenarios.rig;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.harness.rig.Rig;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Starts and stops that go wrong. */
final class LifecycleTest {
  @Test
  void nothingIsPurgedUntilEveryPortListens() throws IOException {
    try (Rig rig = rig().start()) {
      List<String> paths = fill(rig, "a", 5);
      rig.pilot().stop();
      rig.pilot().configure("squid.swap_low = 5");

      try (ServerSocket taken =
          new ServerSocket(rig.pilot().port("web"), 1, InetAddress.getLoopbackAddress())) {
        assertThat(rig.pilot().launch().onExit().join().exitValue()).isNotZero();
        assertThat(rig.pilot().log()).contains("listen.web", ":" + taken.getLocalPort());
      }
      assertThat(paths).allMatch(rig::holds);

      rig.pilot().start();
      eventually(() -> assertThat(rig.pilot().status().catalog().objects()).isOne());
    }
  }

  @Test
  void whatWasLearntSurvivesAFullDiskAtAStopAndAtAKill() {
    try (Rig rig = rig().start()) {
      String path = fill(rig, "a", 1).get(0);
      hit(rig, path);
      hit(rig, path);
      rig.pilot().stop();

      for (Runnable end : List.<Runnable>of(rig.pilot()::stop, rig.pilot()::kill)) {
        rig.pilot().startWithFullDisk();
        awaitFeed(rig);
        eventually(() -> assertThat(rig.pilot().output("status")).contains("Cannot write"));
        end.run();
      }

      rig.pilot().start();
      assertThat(rig.pilot().output("ls", "--json")).containsPattern("\"hits\" *: *2");
    }
  }
}
