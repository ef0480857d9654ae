package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.BLOCK;
import static io.squidpilot.harness.Scenarios.ONE_SQUID;
import static io.squidpilot.harness.Scenarios.awaitAgreement;
import static io.squidpilot.harness.Scenarios.awaitFeed;
import static io.squidpilot.harness.Scenarios.blocks;
import static io.squidpilot.harness.Scenarios.count;
import static io.squidpilot.harness.Scenarios.eventually;
import static io.squidpilot.harness.Scenarios.fill;
import static io.squidpilot.harness.Scenarios.rig;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.harness.rig.Origin;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.service.health.Counter;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What goes wrong in production, and mends without anyone being woken. */
final class FaultsTest {
  private static final String LRU = "policy = \"lru\"\n";

  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void theCatalogFollowsSquidThroughRestartsAndOurOwnDowntime(String squid) {
    try (Rig rig = rig(squid).pilotLines(LRU).start()) {
      List<String> first = fill(rig, "a", 10);

      rig.pilot().kill();
      rig.client().send("PURGE", rig.origin().url(first.get(0)));
      IntStream.range(0, 5).forEach(i -> rig.get(blocks(10, "unseen?" + i)));
      rig.pilot().start();
      awaitObjects(rig, 14);

      rig.squid().stop();
      rig.squid().start();
      rig.awaitAttached();
      fill(rig, "b", 2);
      rig.squid().reconfigure();
      fill(rig, "c", 2);
      awaitObjects(rig, 18);

      rig.squid().kill();
      rig.squid().start();
      rig.awaitAttached();
      awaitAgreement(rig);

      rig.squid().stop();
      Processes.delete(rig.directory().resolve("cache"));
      rig.squid().start();
      awaitObjects(rig, 0);
      rig.awaitAttached();
      fill(rig, "d", 24);
      awaitObjects(rig, 22);
    }
  }

  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void lostLogsAreMadeUpFromTheDisk(String squid) {
    try (Rig rig = rig(squid).pilotLines(LRU).start()) {
      List<String> first = fill(rig, "a", 5);
      rig.hookUp(lines -> lines.replaceAll("(?m)^(cache_store_log|access_log tcp).*", ""));
      rig.squid().reconfigure();

      rig.client().send("PURGE", rig.origin().url(first.get(0)));
      IntStream.range(0, 5).forEach(i -> rig.get(blocks(10, "unlogged?" + i)));

      rig.awaitStatus(status -> status.disk().driftBytes() == 40 * BLOCK);
      awaitObjects(rig, 9);
      assertThat(rig.pilot().output("ls")).contains("unlogged?4").doesNotContain(first.get(0));
    }
  }

  @Test
  void aCorruptOrUnwritableCatalogDoesNotStopTheSteering() throws IOException {
    try (Rig rig = rig().pilotLines(LRU).start()) {
      fill(rig, "a", 22);
      rig.pilot().stop();
      Path catalog = rig.pilot().stateDir().resolve("catalog.db");
      Files.write(catalog, Origin.bodyOf("/100000/"));

      rig.pilot().startWithFullDisk();
      awaitFeed(rig);
      awaitObjects(rig, 22);
      fill(rig, "b", 3);

      eventually(
          () ->
              assertThat(rig.pilot().output("status"))
                  .contains("Cannot write")
                  .doesNotContain("was damaged"));
      assertThat(rig.pilot().log()).containsSubsequence("was damaged", "The catalog was rebuilt.");
      assertThat(count(rig, Counter.EVICTIONS)).isGreaterThanOrEqualTo(3);
      assertThat(catalog.resolveSibling("catalog.db.corrupt"))
          .hasBinaryContent(Origin.bodyOf("/100000/"));
    }
  }

  @Test
  void aSecondInstanceAndANewerStateAreRefused() throws IOException {
    try (Rig rig = rig()) {
      rig.pilot().start();
      assertThat(rig.pilot().launch().onExit().join().exitValue()).isEqualTo(ExitCode.BAD_INPUT);
      assertThat(rig.pilot().log()).contains("another squidpilotd is using");
      assertThat(rig.pilot().stop()).isZero();

      Files.writeString(rig.pilot().stateDir().resolve("format"), "2\n");
      String[] listing = {"ls", "-lR", "--full-time", rig.pilot().stateDir().toString()};
      String before = Processes.run(listing);
      assertThat(rig.pilot().launch().onExit().join().exitValue()).isEqualTo(ExitCode.BAD_INPUT);

      assertThat(rig.pilot().log()).contains("from a newer squidpilot").doesNotContain("\tat ");
      assertThat(Processes.run(listing)).isEqualTo(before);
    }
  }

  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void refusedPurgesBackOffAndNameTheRemedy(String squid) {
    try (Rig rig = rig(squid).pilotLines(LRU + "squid.swap_low = 50").start()) {
      rig.hookUp(lines -> "acl purges method PURGE\nhttp_access deny purges\n" + lines);
      rig.squid().reconfigure();
      IntStream.range(0, 14).forEach(i -> rig.get(blocks(10, "a" + i)));

      eventually(
          () ->
              assertThat(rig.pilot().log())
                  .contains("Squid answers 403 to PURGE", "above http_access"));
      rig.hookUp(UnaryOperator.identity());
      rig.squid().reconfigure();

      awaitObjects(rig, 12);
      assertThat(count(rig, Counter.PURGES)).isLessThan(20);
      assertThat(rig.pilot().status().problems()).doesNotContainKey("purging_paused");
    }
  }

  @Test
  void observingNeverPurgesOrVetoes() {
    try (Rig rig =
        rig()
            .pilotLines("mode = \"observe\"\nsquid.swap_low = 50\nexceptions.regexes = [\"a0\"]")
            .start()) {
      List<String> paths = IntStream.range(0, 20).mapToObj(i -> blocks(10, "a" + i)).toList();
      paths.forEach(rig::get);
      awaitObjects(rig, 20);

      assertThat(rig.pilot().cli("purge", "--match", ".").err()).contains("only observes");
      assertThat(paths).allMatch(rig::holds);
      assertThat(count(rig, Counter.PURGES) + count(rig, Counter.VETOES)).isZero();
    }
  }

  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void copiesOfAnOriginThatIsDownAreServedAndKept(String squid) {
    try (Rig rig = rig(squid).pilotLines(LRU).hookupOptions("--offline").start();
        Origin fragile = new Origin()) {
      fragile.withHeaders("", "Cache-Control: max-age=1");
      String asked = fragile.url(blocks(10, "asked"));
      String idle = fragile.url(blocks(10, "idle"));
      Stream.of(idle, asked).forEach(url -> rig.client().send("GET", url));
      awaitObjects(rig, 2);

      fragile.setDown(true);
      eventually(
          () -> {
            assertThat(rig.client().send("GET", asked).body())
                .isEqualTo(Origin.bodyOf(blocks(10, "asked")));
            assertThat(rig.pilot().output("status"))
                .contains("127.0.0.1:" + fragile.port() + " has been down");
          });
      fill(rig, "a", 24);
      assertThat(rig.client().send("GET", idle).status()).isEqualTo(200);

      fragile.setDown(false);
      rig.client().send("GET", asked);
      rig.awaitStatus(status -> status.outages().isEmpty() && status.catalog().sparedBytes() == 0);
      fill(rig, "b", 23);
      assertThat(rig.squid().holds(idle)).isFalse();
    }
  }

  @Test
  void onlyConfiguredPeersAndSoManyConnectionsAreServed() throws IOException {
    try (Rig rig =
        rig()
            .pilotLines(
                "listen.peers = [\"127.0.0.2\"]\n"
                    + "limits.connections = 1\n"
                    + "limits.idle_time = \"1s\"")) {
      rig.pilot().start();
      InetAddress peer = InetAddress.getByName("127.0.0.2");
      InetAddress host = InetAddress.getLoopbackAddress();
      for (String port : List.of("icap", "access_log")) {
        try (Socket stranger = new Socket(host, rig.pilot().port(port))) {
          assertThat(stranger.getInputStream().read()).isNegative();
        }
      }
      try (Socket first = new Socket(host, rig.pilot().port("access_log"), peer, 0);
          Socket second = new Socket(host, first.getPort(), peer, 0);
          Socket silent = new Socket(host, rig.pilot().port("icap"), peer, 0)) {
        assertThat(second.getInputStream().read()).isNegative();
        assertThat(silent.getInputStream().read()).isNegative();
        assertThat(count(rig, Counter.CONNECTIONS_REFUSED)).isEqualTo(3);
        assertThat(rig.pilot().status().squid().feedConnections()).isOne();
      }
    }
  }

  @Test
  void aSmallHeapShedsHistoryAndNamesTheSetting() throws IOException {
    try (Rig rig = rig().pilotLines(LRU)) {
      rig.pilot().setJavaOptions("-Xmx64m");
      rig.pilot().start();
      int requests = requestLongUrls(rig);

      assertThat(rig.pilot().status().catalog().history()).isLessThan(requests / 2);
      assertThat(rig.pilot().output("status")).contains("heap is too small", "-Xmx");
    }
  }

  @Test
  void stateThatTheHeapCannotHoldIsRefusedAndKept() throws IOException {
    try (Rig rig = rig().pilotLines(LRU)) {
      rig.pilot().start();
      int requests = requestLongUrls(rig);
      rig.pilot().stop();

      rig.pilot().setJavaOptions("-Xmx64m");
      assertThat(rig.pilot().launch().onExit().join().exitValue()).isEqualTo(2);
      assertThat(rig.pilot().log()).contains("does not fit a heap", "-Xmx");

      rig.pilot().setJavaOptions("");
      rig.pilot().start();
      assertThat(rig.pilot().status().catalog().history()).isEqualTo(requests);
    }
  }

  /** Feeds the service 60 MB of URLs, and returns their number. */
  private static int requestLongUrls(Rig rig) throws IOException {
    int requests = 30_000;
    String line =
        "1.000 1 c TCP_MISS 200 500 GET http://a.test/%d/"
            + "x".repeat(2000)
            + " - - - - - - - - - HIER_DIRECT -\n";
    try (Socket feed =
        new Socket(InetAddress.getLoopbackAddress(), rig.pilot().port("access_log"))) {
      for (int i = 0; i < requests; i++) {
        feed.getOutputStream().write(line.formatted(i).getBytes(UTF_8));
      }
    }

    rig.awaitStatus(status -> status.count(Counter.REQUESTS) == requests);
    return requests;
  }

  private static void awaitObjects(Rig rig, int count) {
    eventually(() -> assertThat(rig.pilot().status().catalog().objects()).isEqualTo(count));
    awaitAgreement(rig);
  }
}
