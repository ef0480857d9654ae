package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.harness.rig.Client;
import io.squidpilot.harness.rig.Ports;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.service.admin.Json;
import io.squidpilot.service.health.Counter;
import java.io.IOException;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each finding is provoked by breaking a real Squid. Most cases take turns with the same one. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Execution(ExecutionMode.SAME_THREAD)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
final class DoctorTest {
  private static final String DISK = Rig.cacheDir(1);

  private final Rig rig = Scenarios.rig();

  record Finding(String check, String result, String message, List<String> lines) {}

  record Verdict(boolean healthy, List<Finding> findings) {
    void has(String check, String result, String line) {
      assertThat(findings)
          .as(toString())
          .anySatisfy(
              finding -> {
                assertThat(finding.check() + " " + finding.result())
                    .isEqualTo(check + " " + result);
                assertThat(String.join("\n", finding.lines())).contains(line);
              });
    }
  }

  @BeforeAll
  void start() {
    rig.pilotLines("exceptions.regexes = ['unwanted']").start();
  }

  @AfterAll
  void stop() {
    rig.close();
  }

  @Test
  void aSoundSetUpPassesEveryCheckAndKeepsNoTrace() throws IOException {
    reconfigure(DISK + "http_access deny all\n", lines -> lines);
    long requests = Scenarios.count(rig, Counter.REQUESTS);

    Verdict verdict = doctor(rig, 0);

    assertThat(verdict.findings())
        .filteredOn(finding -> finding.result().equals("ok"))
        .extracting(Finding::check)
        .containsExactly(
            "service",
            "squid",
            "manager",
            "store",
            "purge",
            "own_ports",
            "access_log",
            "store_log",
            "veto",
            "purge_test",
            "readable",
            "evictions",
            "squid_conf");
    assertThat(Scenarios.count(rig, Counter.REQUESTS)).isEqualTo(requests);
    eventually(() -> assertThat(rig.squid().usedBytes()).isZero());
  }

  @Test
  void rulesAboveOursAreFound() throws IOException {
    reconfigure(
        DISK,
        lines ->
            "acl early method PURGE\n"
                + "http_access deny early\n"
                + "http_access deny manager\n"
                + "http_access allow localhost\n"
                + "store_miss allow all\n"
                + lines);

    Verdict verdict = doctor(rig, 1);

    verdict.has("manager", "failure", "http_access allow squidpilot_host squidpilot_upkeep");
    verdict.has("purge", "failure", "http_access allow squidpilot_host squidpilot_upkeep");
    verdict.has("own_ports", "failure", "http_access deny squidpilot_ports");
    verdict.has("veto", "failure", "store_miss deny squidpilot_copy squidpilot_veto");
  }

  @Test
  void silencedLogsAndIcapAreFound() throws IOException {
    reconfigure(
        DISK + "cache_store_log none\nicap_enable off\ncachemgr_passwd secret storedir\n",
        lines -> "access_log none all\n" + lines);

    Verdict verdict = doctor(rig, 1);

    verdict.has(
        "access_log", "failure", "access_log tcp://127.0.0.1:" + rig.pilot().port("access_log"));
    verdict.has(
        "store_log", "failure", "cache_store_log udp://127.0.0.1:" + rig.pilot().port("store_log"));
    verdict.has("veto", "warning", "icap_enable on");
    verdict.has("manager", "failure", "manager_password = ");
  }

  @Test
  void editsToOurLinesAreFound() throws IOException {
    reconfigure(
        DISK + "cachemgr_passwd disable info\n",
        lines ->
            lines
                .replace("%ts.%03tu ", "")
                .replace("on-error=drop", "")
                .replace("bypass=on", "")
                .replaceAll("adaptation_access .*", ""));

    Verdict verdict = doctor(rig, 1);

    verdict.has("access_log", "failure", "logformat squidpilot %ts.%03tu ");
    verdict.has("fail_open", "failure", "on-error=drop");
    verdict.has("fail_open", "failure", "bypass=on");
    verdict.has("veto", "warning", "adaptation_access squidpilot_resp allow");
    verdict.has("hookup", "warning", "logformat squidpilot");
    verdict.has("manager", "failure", "cachemgr_passwd none");
  }

  @Test
  void settingsThatDefeatCachingAreFound() throws IOException {
    reconfigure(
        DISK
            + "maximum_object_size 64 KB\n"
            + "minimum_object_size 1 MB\n"
            + "cache deny all\n"
            + "cache_swap_low 50\n"
            + "offline_mode on\n",
        lines -> lines);
    assertThat(List.of(rig.get("/100/twice"), rig.get("/100/twice"))).containsOnly(false);

    Verdict verdict = doctor(rig, 1);

    verdict.has("object_size", "failure", "minimum_object_size 0 KB");
    verdict.has("cache_rules", "failure", "cache allow all");
    verdict.has("veto", "skipped", "");
    verdict.has("swap_low", "failure", "swap_low = 50");
    verdict.has("offline_mode", "warning", "offline_mode off");
  }

  @Test
  void onlyAProbeThatCannotReachAnOriginPassesTheOperatorsRules() {
    reconfigure(DISK + "http_access deny all\n", lines -> lines);
    int port = rig.squid().port();
    String url = rig.origin().url("/100/forbidden");
    String cached = "Cache-Control: only-if-cached";

    assertThat(Client.once(port, "HEAD", url, cached).status()).isEqualTo(504);
    assertThat(Client.once(port, "HEAD", url, cached + ", no-cache").status()).isEqualTo(504);
    assertThat(Client.once(port, "HEAD", url, cached + "x").status()).isEqualTo(403);
    assertThat(Client.once(port, "GET", url, cached).status()).isEqualTo(403);
    String origin = "127.0.0.1:" + rig.origin().port();
    assertThat(Client.once(port, "CONNECT", origin, cached, "Host: " + origin).status())
        .isEqualTo(403);
    assertThat(rig.origin().latestRequest("/100/forbidden")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"icap_access av allow all", "icap_class pool av\nicap_access pool allow all"})
  void aScannerInOlderSyntaxKeepsItsSay(String rules) {
    // The scanner is down, so a reply that must pass it becomes an error.
    reconfigure(
        DISK
            + "icap_enable on\nicap_service av respmod_precache icap://127.0.0.1:%d/av bypass=off\n%s\n"
                .formatted(Ports.free(), rules),
        lines -> lines);

    assertThat(Client.once(rig.squid().port(), "GET", rig.origin().url("/100/virus")).status())
        .isEqualTo(500);
  }

  @Test
  @Order(Integer.MAX_VALUE - 2) // The test's variant stays on disk.
  void aStrictParserThatRefusesVaryMarksIsFound() throws IOException {
    reconfigure(DISK + "relaxed_header_parser off\n", lines -> lines);
    String variant = rig.origin().url("/100/varied") + "accept-encoding=\"gzip\"";
    assertThat(Client.once(rig.squid().port(), "PURGE", variant).status()).isEqualTo(400);

    Verdict verdict = doctor(rig, 0);

    verdict.has("variants", "warning", "purge_helper = true");
    verdict.has("purge_test", "warning", "purge_helper = true");
  }

  @Test
  @Order(Integer.MAX_VALUE - 1) // The service remembers the ignored veto.
  void behindAParentTheVetoesSoFarAreJudged() throws IOException {
    String parent =
        "cache_peer 127.0.0.1 parent "
            + rig.origin().port()
            + " 0 no-query no-digest no-netdb-exchange\nalways_direct allow all\n";
    reconfigure(DISK + parent, lines -> lines);
    rig.get("/10000/unwanted-1");
    doctor(rig, 0).has("veto", "ok", "");

    reconfigure(DISK + parent, lines -> "store_miss allow all\n" + lines);
    rig.get("/10000/unwanted-2");
    rig.awaitStatus(status -> status.count(Counter.VETOES_IGNORED) > 0);

    doctor(rig, 0).has("veto", "warning", "store_miss deny squidpilot_copy");
  }

  @Test
  @Order(Integer.MAX_VALUE) // Squid keeps no-store through later reconfigures.
  void aCacheDirThatTakesLittleOrNothingIsFound() throws IOException {
    reconfigure(
        "maximum_object_size 8 MB\n"
            + DISK.strip()
            + " max-size=1000 no-store\ncache_swap_low 95\n",
        lines -> lines);

    Verdict verdict = doctor(rig, 1);

    verdict.has("cache_dir", "failure", " 1 2 16 max-size=1000");
    verdict.has("object_size", "warning", " 1 2 16 no-store");
    verdict.has("swap_low", "warning", "swap_low = 95");
  }

  private void reconfigure(String theirs, UnaryOperator<String> editOfOurs) {
    rig.squidLines(theirs).hookUp(editOfOurs);
    rig.squid().reconfigure();
  }

  static Verdict doctor(Rig rig, int exitCode) throws IOException {
    var result =
        rig.pilot().cli("doctor", "--json", "--squid-conf", rig.squid().configFile().toString());
    assertThat(result.exitCode()).as(result.toString()).isEqualTo(exitCode);
    Verdict verdict = Json.read(result.out(), Verdict.class);
    assertThat(verdict.healthy()).isEqualTo(exitCode == 0);
    return verdict;
  }
}
