package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.ONE_SQUID;
import static io.squidpilot.harness.Scenarios.awaitFeed;
import static io.squidpilot.harness.Scenarios.blocks;
import static io.squidpilot.harness.Scenarios.count;
import static io.squidpilot.harness.Scenarios.eventually;
import static io.squidpilot.harness.Scenarios.fill;
import static io.squidpilot.harness.Scenarios.hit;
import static io.squidpilot.harness.Scenarios.rig;
import static io.squidpilot.harness.Scenarios.store;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.squidpilot.harness.rig.Client;
import io.squidpilot.harness.rig.Origin;
import io.squidpilot.harness.rig.PrivateSquid;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.harness.rig.Workload;
import io.squidpilot.service.health.Counter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The main job, on each real Squid. */
final class SteeringTest {
  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void theLowestRankedObjectIsTheOneThatNextMisses(String squid) {
    try (Rig rig = rig(squid).pilotLines("policy = \"hrc\"").start()) {
      List<String> paths = fill(rig, "a", 22);
      // Squid's own LRU would take the first; the only one never asked for again is the newest.
      String coldest = paths.get(21);
      paths.subList(0, 21).forEach(path -> hit(rig, path));

      store(rig, blocks(10, "newcomer"));

      assertThat(paths).filteredOn(path -> !rig.holds(path)).containsExactly(coldest);
      assertThat(rig.get(coldest)).isFalse();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0,--squid-version=5",
    "0,--squid-version=4",
    "-1,--squid-version=5",
    "-1,--squid-version=4"
  })
  void anExceptedUrlIsServedAndNeverStored(int squid, String form) {
    List<String> squids = PrivateSquid.programs();
    String exceptions =
        """
        policy = "hrc"
        exceptions.regexes = ["secret"]
        exceptions.content_types = ["video/*"]
        exceptions.larger_than = "100KB"
        """;
    try (Rig rig =
        rig(squids.get(Math.floorMod(squid, squids.size())))
            .pilotLines(exceptions)
            .hookupOptions(form)
            .start()) {
      rig.origin().withHeaders("film", "Content-Type: video/mp4");
      for (String path :
          List.of("/10000/secret", "/10000/film", "/200000/large", "/10000/page?user=1")) {
        assertThat(rig.get(path)).isFalse();
        assertThat(rig.get(path)).as(path).isFalse();
      }
      assertThat(rig.client().send("GET", rig.origin().url("/10000/secret")).head().headers())
          .doesNotContainKey("x-squidpilot-store");
      store(rig, "/5000/ordinary");

      assertThat(count(rig, Counter.STORED)).isOne();
      assertThat(count(rig, Counter.VETOES)).isEqualTo(9);
    }
  }

  @Test
  void withoutIcapAnExceptedObjectIsPurgedAfterwards() {
    try (Rig rig =
        rig().pilotLines("exceptions.regexes = [\"secret\"]").hookupOptions("--no-icap").start()) {
      store(rig, "/5000/ordinary?q=1");
      store(rig, "/5000/secret?q=1");

      eventually(() -> assertThat(rig.holds("/5000/secret?q=1")).isFalse());
      assertThat(rig.holds("/5000/ordinary?q=1")).isTrue();
      assertThat(count(rig, Counter.ICAP_REQUESTS)).isZero();
    }
  }

  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void everyRequestSucceedsWhileTheServiceIsKilled(String squid) {
    try (Rig rig = rig(squid).squidLines(Rig.cacheDir(4)).start()) {
      Workload workload = new Workload(200, 1);
      CompletableFuture<Void> killed =
          CompletableFuture.runAsync(
              () -> {
                rig.awaitStatus(status -> status.count(Counter.REQUESTS) > 200);
                rig.pilot().kill();
              });
      int hitsAfterwards = 0;
      for (int after = 0; after < 500; after += killed.isDone() ? 1 : 0) {
        hitsAfterwards += rig.get(workload.get()) && after > 0 ? 1 : 0;
      }

      assertThat(killed).isCompleted();
      assertThat(hitsAfterwards).isPositive();
    }
  }

  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void aRequestSurvivesTheResetOfAFreshIcapConnection(String squid) {
    try (Rig rig = rig(squid)) {
      rig.squidLines(Rig.cacheDir(1) + "icap_persistent_connections off\n").start();
      store(rig, "/100/first");
      Processes.signal(rig.pilot().process(), "STOP");
      CompletableFuture<Boolean> waiting =
          CompletableFuture.supplyAsync(() -> rig.get("/30000/second"));
      // A process that dies with unread bytes resets the connection.
      String unread =
          "(?m)^ *\\d+: \\w+:%04X \\S+ 01 \\w+:0*[1-9A-F]".formatted(rig.pilot().port("icap"));
      eventually(
          () ->
              assertThat(
                      Processes.read(Path.of("/proc/net/tcp"))
                          + Processes.read(Path.of("/proc/net/tcp6")))
                  .containsPattern(unread));

      rig.pilot().kill();

      assertThat(waiting.join()).isFalse();
    }
  }

  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void afterARestartItCarriesOnFromMapDb(String squid) {
    try (Rig rig = rig(squid).pilotLines("policy = \"gdsf\"").start()) {
      List<String> paths = fill(rig, "a", 22);
      // Squid's files know nothing of these hits.
      paths.stream().filter(path -> !path.endsWith("a13")).forEach(path -> hit(rig, path));

      assertThat(rig.pilot().stop()).isZero();
      rig.pilot().start();
      awaitFeed(rig);
      store(rig, blocks(10, "newcomer"));

      assertThat(rig.pilot().log()).contains("22 objects in the catalog");
      assertThat(paths).filteredOn(path -> !rig.holds(path)).containsExactly(paths.get(13));
    }
  }

  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void hugeHeadersPass(String squid) {
    try (Rig rig = rig(squid).start()) {
      String[] padding =
          IntStream.range(0, 15)
              .mapToObj(i -> "X-Padding-" + i + ": " + "x".repeat(4000))
              .toArray(String[]::new);
      rig.origin().withHeaders("padded", padding);

      store(rig, "/10000/padded", padding);

      assertThat(count(rig, Counter.ICAP_REQUESTS)).isGreaterThanOrEqualTo(2);
      assertThat(count(rig, Counter.ICAP_BROKEN)).isZero();
    }
  }

  @Test
  void itWaitsForSquidAndSaysSo() {
    try (Rig rig = rig()) {
      assertThat(rig.pilot().cli("status").err()).contains("squidpilotd is not running");
      assertThat(rig.pilot().cli("status").exitCode()).isEqualTo(3);
      rig.pilot().start();

      eventually(() -> assertThat(rig.pilot().output("status")).contains("Waiting for Squid"));
      assertThat(rig.pilot().output("status", "--json")).contains("\"reachable\" : false");
      assertThat(rig.pilot().stateDir().resolve("admin.sock"))
          .satisfies(
              socket ->
                  assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(socket)))
                      .isEqualTo("rw-rw----"));
    }
  }

  @Test
  void malformedLinesAreCountedAndOurPortsAreNotForClients() throws IOException {
    try (Rig rig = rig().start();
        Socket feed = new Socket(InetAddress.getLoopbackAddress(), rig.pilot().port("access_log"));
        DatagramSocket storeLog = new DatagramSocket()) {
      feed.getOutputStream().write(("nonsense\n" + "x".repeat(200_000) + "\n").getBytes(UTF_8));
      storeLog.send(
          new DatagramPacket(
              new byte[10], 10, InetAddress.getLoopbackAddress(), rig.pilot().port("store_log")));
      rig.awaitStatus(status -> status.count(Counter.MALFORMED_LINES) == 3);
      store(rig, "/100/after");

      for (String port : List.of("icap", "access_log", "web")) {
        for (String host : List.of("127.0.0.1", "localhost", "0.0.0.0")) {
          assertThat(
                  rig.client()
                      .send("GET", "http://" + host + ":" + rig.pilot().port(port) + "/")
                      .status())
              .isEqualTo(403);
        }
      }
      assertThatThrownBy(() -> Client.once(rig.pilot().port("access_log"), "GET", "/"))
          .isInstanceOf(UncheckedIOException.class);
      assertThat(Processes.read(rig.directory().resolve("access.log")))
          .contains("/100/after")
          .doesNotContain("storedir");
    }
  }

  @Test
  void anOutsideIcapClientGetsItsMessageBack() throws IOException {
    try (Rig rig = rig()) {
      rig.pilot().start();
      Path sent = rig.directory().resolve("sent");
      Path received = rig.directory().resolve("received");
      for (int size : List.of(0, 65_535, 65_536)) {
        Files.write(sent, Origin.bodyOf("/" + size + "/"));
        for (String mode : List.of("-s respmod -resp", "-s reqmod -req")) {
          for (String flags : List.of("", "-no204", "-nopreview", "-nopreview -no204")) {
            Files.deleteIfExists(received);
            String output =
                Processes.run(
                    "c-icap-client -i 127.0.0.1 -p %d -v -f %s -o %s %s http://origin.test/a %s"
                        .formatted(rig.pilot().port("icap"), sent, received, mode, flags)
                        .strip()
                        .split(" "));

            if (flags.equals("-nopreview -no204")) {
              assertThat(output).contains("ICAP/1.0 200 OK");
              assertThat(Processes.read(received)).isEqualTo(Processes.read(sent));
            } else {
              assertThat(output).as(mode + " " + flags).contains("ICAP/1.0 204");
            }
          }
        }
      }
    }
  }
}
