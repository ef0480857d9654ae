package io.squidpilot.harness;

import static io.squidpilot.harness.DoctorTest.doctor;
import static io.squidpilot.harness.Scenarios.blocks;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.harness.DoctorTest.Verdict;
import io.squidpilot.harness.rig.Ports;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.service.health.Counter;
import java.io.IOException;
import org.junit.jupiter.api.Test;

/** The findings that need a Squid started differently, or none. */
final class DoctorStoreTest {
  @Test
  void aSquidThatIsDownOrBareAndAServiceThatIsDownAreFound() throws IOException {
    try (Rig rig = Scenarios.rig().squidLines("buffered_logs on\n")) {
      rig.squid().configure("");
      doctor(rig, 3).has("squid", "failure", "http_port 127.0.0.1:" + rig.squid().port());

      rig.startSquidAlone();
      Verdict verdict = doctor(rig, 3);

      verdict.has("service", "failure", "");
      verdict.has("hookup", "failure", "squidpilot attach");
      verdict.has("cache_dir", "warning", "cache_dir aufs");
      verdict.has("store", "warning", "cache_dir aufs");
      verdict.has("buffered_logs", "warning", "buffered_logs off");
      assertThat(
              rig.pilot().cli("doctor", "--squid-conf", rig.squid().configFile().toString()).out())
          .containsPattern("failure +hookup .*\n +squidpilot attach\n");
    }
  }

  @Test
  void aStoreThatSquidHasToEvictFromItselfIsFound() throws IOException {
    String lines =
        Rig.cacheDir(1)
            + "cache_dir rock DIR/rock 2 max-size=1000\ncache_swap_state DIR/elsewhere\n";
    try (Rig rig =
        Scenarios.rig()
            .squidLines(lines)
            .pilotLines("policy = 'lru'\nlimits.purges_per_second = 1")
            .start()) {
      for (int i = 0; Scenarios.count(rig, Counter.SQUID_EVICTIONS) < 5; i++) {
        assertThat(i).isLessThan(50_000);
        rig.get(blocks(1, "burst" + i));
      }

      Verdict verdict = doctor(rig, 0);

      verdict.has("mixed_stores", "warning", "");
      verdict.has("readable", "warning", "# cache_swap_state");
      verdict.has("evictions", "warning", "purges_per_second = 2");
    }
  }

  @Test
  void aServiceThatDoesNotFitItsSquidIsFound() throws IOException {
    String lines = "workers 2\ncache_dir aufs DIR/cache${process_number} 1 2 16\n";
    try (Rig rig = Scenarios.rig().squidLines(lines).pilotLines("listen.peers = ['127.0.0.2']")) {
      rig.pilot().start();
      rig.hookUp(ours -> ours);
      rig.squid().start();
      rig.awaitStatus(status -> status.problems().containsKey("workers"));

      Verdict verdict = doctor(rig, 1);
      verdict.has("workers", "failure", "worker_ports = [");
      verdict.has("access_log", "failure", "peers = [\"127.0.0.1\"]");

      rig.squidLines(lines + "cachemgr_passwd secret all\n").hookUp(ours -> ours);
      rig.squid().reconfigure();
      rig.awaitStatus(status -> String.valueOf(status.problems()).contains("password"));
      rig.pilot()
          .configure(
              "squid.manager_password = 'secret'\nsquid.worker_ports = [%d, %d]"
                  .formatted(Ports.free(), Ports.free()));

      verdict = doctor(rig, 1);
      verdict.has("watch", "failure", "systemctl restart squidpilot");
      verdict.has("purge", "failure", "squidpilot attach");
    }
  }
}
