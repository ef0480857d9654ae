package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.harness.rig.Client;
import io.squidpilot.harness.rig.Ports;
import io.squidpilot.harness.rig.PrivatePilot;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.service.health.Counter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What the image's programs do in a pod, without the image. packaging/verify-containers has it. */
final class SidecarTest {
  @Test
  void variablesAloneSetUpASidecarThatOutlivesACrash() throws IOException {
    try (Rig rig = Scenarios.rig()) {
      int metrics = Ports.free();
      Map<String, String> variables = variablesOf(rig, metrics);
      Path source = rig.directory().resolve("mounted.conf");
      rig.squid().configure(Rig.cacheDir(1));
      String original = Processes.read(Files.move(rig.squid().configFile(), source));
      String copy = rig.squid().configFile().toString();

      for (int start = 0; start < 2; start++) {
        Process init =
            run(
                rig,
                variables,
                "bin/squidpilot",
                "attach",
                "--squid-conf",
                source.toString(),
                "-o",
                copy);
        assertThat(init.onExit().join().exitValue()).as(rig.pilot().log()).isZero();
      }
      assertThat(source).hasContent(original);
      Process sidecar = run(rig, variables, "packaging/container/squidpilot-sidecar");
      try {
        awaitStatus(metrics, "/livez", 200);
        assertThat(Client.once(metrics, "GET", "/readyz").status()).isEqualTo(503);
        rig.squid().start();
        awaitStatus(metrics, "/readyz", 200);
        rig.awaitAttached();
        Scenarios.fill(rig, "a", 24);

        assertThat(rig.pilot().status().policy()).isEqualTo("lru");
        assertThat(Scenarios.count(rig, Counter.EVICTIONS)).isPositive();
        assertThat(Client.once(metrics, "GET", "/metrics").text()).contains("requests_total 24");
        assertThat(Stream.of("/", "/dashboard/hosts", "/healthz"))
            .allMatch(path -> Client.once(metrics, "GET", path).status() == 404);
        String proxied = "http://127.0.0.1:" + metrics + "/metrics";
        assertThat(rig.client().send("GET", proxied).head().header("x-squid-error")).isNotEmpty();

        sidecar.children().forEach(ProcessHandle::destroyForcibly);
        eventually(() -> assertThat(rig.pilot().log()).contains("starts again"));
        awaitStatus(metrics, "/readyz", 200);
        sidecar.destroy();
        assertThat(sidecar.onExit().join().exitValue()).isZero();
        assertThat(rig.pilot().log()).endsWith("Stopped. Squid now evicts by itself.\n");
      } finally {
        Processes.kill(sidecar);
      }
    }
  }

  private static Map<String, String> variablesOf(Rig rig, int metrics) {
    Map<String, String> variables = new HashMap<>();
    variables.put("PATH", PrivatePilot.home().resolve("bin") + ":" + System.getenv("PATH"));
    variables.put("SQUIDPILOT_JAVA_OPTS", "-XX:TieredStopAtLevel=1");
    variables.put("SQUIDPILOT_POLICY", "lru");
    variables.put("SQUIDPILOT_STATE_DIR", rig.pilot().stateDir().toString());
    variables.put("SQUIDPILOT_SQUID_PROXY", "127.0.0.1:" + rig.squid().port());
    variables.put("SQUIDPILOT_LISTEN_METRICS", "127.0.0.1:" + metrics);
    for (String listener : List.of("ICAP", "ACCESS_LOG", "STORE_LOG", "WEB")) {
      variables.put("SQUIDPILOT_LISTEN_" + listener, "127.0.0.1:" + Ports.free());
    }
    return variables;
  }

  private static Process run(
      Rig rig, Map<String, String> variables, String program, String... words) {
    return Processes.start(
        rig.directory().resolve("pilot.log"),
        Stream.concat(Stream.of(PrivatePilot.home().resolve(program).toString()), Stream.of(words))
            .toList(),
        variables);
  }

  private static void awaitStatus(int port, String path, int status) {
    Processes.waitUntil(
        () -> {
          try {
            return Client.once(port, "GET", path).status() == status;
          } catch (UncheckedIOException notListening) {
            return false;
          }
        },
        () -> path + " to answer " + status);
  }
}
