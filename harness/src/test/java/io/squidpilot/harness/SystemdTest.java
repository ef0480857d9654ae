package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.harness.rig.PrivatePilot;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.service.internal.systemd.Supervisor;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;

final class SystemdTest {
  @Test
  void aServiceTellsOfItsWholeLifeAndLogsForTheJournal() {
    try (Rig rig = Scenarios.rig();
        NotifyListener systemd = new NotifyListener(rig.directory() + "/notify")) {
      Process service =
          launch(rig, rig.directory() + "/notify", "-Djava.io.tmpdir=" + rig.directory());
      try {
        systemd.await("READY=1");
        assertThat(rig.pilot().cli("status").exitCode()).isZero();
        rig.hookUp(lines -> lines);
        rig.squid().start();
        rig.get("/100/twice");
        rig.get("/100/twice");
        assertThat(systemd.await("in 2 requests"))
            .startsWith("READY=1\nWATCHDOG=1\nSTATUS=50.0 % hits");

        rig.pilot().configure("policy = 'lfuda'");
        Processes.signal(service, "HUP");
        assertThat(systemd.await("RELOADING=1")).containsPattern("MONOTONIC_USEC=\\d+");
        systemd.await("READY=1");
        assertThat(rig.pilot().status().policy()).startsWith("lfuda");

        rig.pilot().configure("policy = 'none-such'");
        Processes.signal(service, "HUP");
        systemd.await("RELOADING=1");
        systemd.await("READY=1");
        eventually(() -> assertThat(rig.pilot().log()).contains("<3>Kept the old configuration"));

        service.destroy();
        systemd.await("STOPPING=1");
        assertThat(service.onExit().join().exitValue()).isZero();
        assertThat(rig.directory()).as("unpacked libraries").isDirectoryNotContaining("glob:**.so");
        assertThat(rig.pilot().log().lines())
            .as("no warnings from the JVM")
            .allMatch(line -> line.matches("<[346]>\\w.*"));
      } finally {
        Processes.kill(service);
      }
    }
  }

  @Test
  void withoutJnaSystemdIsStillTold() {
    assertThat(Path.of("/usr/bin/systemd-notify")).as("scripts/test installs it").isExecutable();
    try (Rig rig = Scenarios.rig();
        NotifyListener systemd = new NotifyListener(rig.directory() + "/notify")) {
      Process service =
          launch(rig, rig.directory() + "/notify", "-Djna.nounpack=true -Djna.nosys=true");
      try {
        systemd.await("READY=1");
        systemd.await("WATCHDOG=1");
        assertThat(rig.pilot().log()).contains("JNA cannot load");
      } finally {
        Processes.kill(service);
      }
    }
  }

  @Test
  void theWatchdogIsFedOnlyWhileTheLoopRuns() throws InterruptedException {
    String name = "@squidpilot-test-" + UUID.randomUUID();
    BlockingQueue<Runnable> loop = new LinkedBlockingQueue<>();
    Supervisor supervisor = new Supervisor(Map.of("NOTIFY_SOCKET", name, "WATCHDOG_USEC", "30000"));
    try (NotifyListener systemd = new NotifyListener(name)) {
      supervisor.ready(loop::add, () -> "two\nlines");
      systemd.await("READY=1");
      Runnable beat = loop.take();
      Scenarios.waiting()
          .during(Duration.ofMillis(200))
          .until(() -> systemd.poll().isEmpty() && loop.isEmpty());

      beat.run();

      assertThat(systemd.await("WATCHDOG")).isEqualTo("READY=1\nWATCHDOG=1\nSTATUS=two\\x0alines");
      supervisor.stopping();
    }
  }

  @Test
  void readinessIsRepeatedExceptDuringAReload() {
    String name = "@squidpilot-test-" + UUID.randomUUID();
    Supervisor supervisor =
        new Supervisor(Map.of("NOTIFY_SOCKET", name, "WATCHDOG_USEC", "300000"));
    CompletableFuture<Void> reload = new CompletableFuture<>();
    try (NotifyListener systemd = new NotifyListener(name)) {
      supervisor.reloading(reload);
      supervisor.ready(Runnable::run, () -> "well");
      assertThat(systemd.await("WATCHDOG")).doesNotContain("READY");

      reload.complete(null);

      systemd.await("READY=1");
      assertThat(systemd.await("WATCHDOG")).startsWith("READY=1");
      supervisor.stopping();
    }
  }

  @Test
  void aFailedBindHasAStatusAfterWhichTheUnitTriesAgain() throws IOException {
    try (Rig rig = Scenarios.rig();
        ServerSocket taken =
            new ServerSocket(rig.pilot().port("web"), 1, InetAddress.getLoopbackAddress())) {
      assertThat(rig.pilot().launch().onExit().join().exitValue()).isEqualTo(75);
      assertThat(rig.pilot().log())
          .contains("cannot listen on 127.0.0.1:" + taken.getLocalPort(), "change listen.web")
          .doesNotContain("\tat ");
    }
  }

  /** Starts the service as systemd would, with its log standing in for the journal. */
  private static Process launch(Rig rig, String socket, String javaOptions) {
    Path log = rig.directory().resolve("pilot.log");
    Processes.write(log, "");
    return Processes.start(
        log,
        List.of(
            PrivatePilot.home().resolve("bin/squidpilotd").toString(),
            "--config",
            rig.pilot().configFile().toString()),
        Map.of(
            "NOTIFY_SOCKET",
            socket,
            "WATCHDOG_USEC",
            "1500000",
            "JOURNAL_STREAM",
            Processes.run("stat", "-c", "%d:%i", log.toString()).strip(),
            "SQUIDPILOT_JAVA_OPTS",
            "-XX:TieredStopAtLevel=1 " + javaOptions));
  }
}
