package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.count;
import static io.squidpilot.harness.Scenarios.hit;
import static io.squidpilot.harness.Scenarios.rig;
import static io.squidpilot.harness.Scenarios.store;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.squidpilot.harness.rig.Client;
import io.squidpilot.harness.rig.PrivatePilot;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.service.admin.Json;
import io.squidpilot.service.health.Counter;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The web port as Prometheus and strangers meet it, on one real Squid. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Execution(ExecutionMode.SAME_THREAD)
final class WebTest {
  private static final Path EXAMPLES = PrivatePilot.home().resolve("conf-examples/monitoring");

  private final Rig rig =
      rig().pilotLines("policy = \"lru\"\nlisten.web_hosts = [\"Cache.example\"]");

  @BeforeAll
  void start() {
    rig.start();
    rig.awaitStatus(status -> status.shadows().state().equals("counting"));
    store(rig, "/5000/page");
    hit(rig, "/5000/page");
  }

  @AfterAll
  void stop() {
    rig.close();
  }

  @Test
  void promtoolAcceptsTheMetrics() {
    String metrics = get("/metrics").text();
    Path file = rig.directory().resolve("metrics");
    Processes.write(file, metrics);

    assertThat(Processes.run("sh", "-c", "promtool check metrics < " + file)).isEmpty();
    assertThat(metrics.lines())
        .contains(
            "squidpilot_requests_total 2.0",
            "squidpilot_hits_total 1.0",
            "squidpilot_problem{problem=\"no_disk\"} 0.0",
            "squidpilot_shadow_hit_ratio{disk_factor=\"1.0\",policy=\"lru\",role=\"baseline\"} 0.5")
        .anyMatch(line -> line.startsWith("squidpilot_disk_drift_bytes{path="));
  }

  @Test
  void promtoolAcceptsTheAlertsAndTheyFireWhenTheyShould() throws IOException {
    Path rules = Files.copy(EXAMPLES.resolve("alerts.yml"), rig.directory().resolve("alerts.yml"));
    Path scenarios = rig.directory().resolve("scenarios.yml");
    try (InputStream in =
        requireNonNull(WebTest.class.getResourceAsStream("/alert-scenarios.yml"))) {
      Files.copy(in, scenarios);
    }

    assertThat(Processes.run("promtool", "check", "rules", rules.toString())).contains("SUCCESS");
    assertThat(Processes.run("promtool", "test", "rules", scenarios.toString()))
        .contains("SUCCESS");
  }

  @Test
  void promtoolAcceptsGrafanasQueries() throws IOException {
    List<Map<String, String>> rules =
        Json.read(Files.readString(EXAMPLES.resolve("grafana.json")), JsonNode.class)
            .findValuesAsText("expr")
            .stream()
            .map(query -> Map.of("record", "panel", "expr", query.replaceAll("\\$__\\w+", "5m")))
            .toList();
    Path file = rig.directory().resolve("panels.yml");
    Processes.write(
        file, Json.write(Map.of("groups", List.of(Map.of("name", "panels", "rules", rules)))));

    assertThat(rules).isNotEmpty();
    assertThat(Processes.run("promtool", "check", "rules", "--lint=none", file.toString()))
        .contains("SUCCESS: " + rules.size() + " rules");
  }

  @ParameterizedTest
  @CsvSource({
    "Host: localhost:1347, 200",
    "Host: [::1]:1347, 200",
    "Host: 192.0.2.1, 200",
    "Host: cache.EXAMPLE.:80, 200",
    "Host: rebound.example, 403",
    "Host: localhost.rebound.example, 403",
    "Host: 127.0.0.1.rebound.example, 403",
    "Via: 1.1 proxy, 403",
    "Sec-Fetch-Site: same-origin, 200",
    "Sec-Fetch-Site: cross-site, 403"
  })
  void onlyDirectRequestsUnderOurNamesAreAnswered(String header, int status) {
    assertThat(get("/healthz", header).status()).isEqualTo(status);
  }

  @ParameterizedTest
  @CsvSource({
    "HEAD, /, 200",
    "POST, /, 405",
    "GET, /../pom.xml, 404",
    "GET, /%zz, 404",
    "GET, /dashboard/why, 400",
    "GET, /dashboard/why?url=%zz, 400",
    "GET, /dashboard/why?url=nonsense, 400"
  })
  void oddRequestsAreNoFaultOfOurs(String method, String path, int status) {
    assertThat(Client.once(rig.pilot().port("web"), method, path).status()).isEqualTo(status);
    assertThat(count(rig, Counter.INTERNAL_ERRORS)).isZero();
  }

  @Test
  void anOverlongRequestIsRefused() {
    assertThat(get("/" + "x".repeat(33_000)).text()).contains("over 32 KiB");
  }

  private Client.Reply get(String path, String... headers) {
    return Client.once(rig.pilot().port("web"), "GET", path, headers);
  }
}
