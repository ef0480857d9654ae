package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.BLOCK;
import static io.squidpilot.harness.Scenarios.ONE_SQUID;
import static io.squidpilot.harness.Scenarios.awaitAgreement;
import static io.squidpilot.harness.Scenarios.blocks;
import static io.squidpilot.harness.Scenarios.count;
import static io.squidpilot.harness.Scenarios.eventually;
import static io.squidpilot.harness.Scenarios.fill;
import static io.squidpilot.harness.Scenarios.hit;
import static io.squidpilot.harness.Scenarios.rig;
import static io.squidpilot.harness.Scenarios.store;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.harness.rig.Client;
import io.squidpilot.harness.rig.Ports;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.service.health.Counter;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Squids as operators have them: already full, with several stores, workers and neighbours. */
final class LayoutsTest {
  private static final String LRU = "policy = \"lru\"\n";

  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void aFullCacheComesUnderControlWithoutBeingFlushed(String squid) {
    try (Rig rig = rig(squid).withLateSweep().pilotLines(LRU).startSquidAlone()) {
      rig.origin().withHeaders("varied", "Vary: Accept-Encoding");
      List<String> old = IntStream.range(0, 21).mapToObj(i -> blocks(10, "old?" + i)).toList();
      old.forEach(rig::get);
      rig.get(blocks(9, "varied"), "Accept-Encoding: gzip");
      eventually(() -> assertThat(rig.squid().usedBytes()).isEqualTo(220 * BLOCK));

      attach(rig);
      awaitAgreement(rig);
      assertThat(count(rig, Counter.PURGES)).isZero();

      fill(rig, "new", 24);
      assertThat(old).noneMatch(rig::holds);
      eventually(() -> assertThat(rig.squid().usedBytes()).isEqualTo(220 * BLOCK));
      assertThat(count(rig, Counter.EVICTIONS)).isEqualTo(24);
    }
  }

  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void withoutReadAccessKnownObjectsDoNotPayForUnknownOnes(String squid) throws IOException {
    try (Rig rig = rig(squid).pilotLines(LRU).startSquidAlone()) {
      IntStream.range(0, 22).forEach(i -> rig.get(blocks(10, "old" + i)));
      eventually(() -> assertThat(rig.squid().usedBytes()).isEqualTo(220 * BLOCK));
      rig.hookUp(UnaryOperator.identity());
      rig.squid().reconfigure();
      // Root reads anything, so the journal is moved from under Squid's open descriptor.
      Files.move(rig.directory().resolve("cache/swap.state"), rig.directory().resolve("hidden"));
      rig.pilot().start();
      rig.awaitAttached();
      assertThat(rig.pilot().output("status")).contains("Cannot read", "Squid's group");

      hit(rig, blocks(10, "old21"));
      assertThat(rig.pilot().output("ls")).contains("old21");
      for (int i = 0; i < 3; i++) {
        rig.get(blocks(10, "new" + i));
        eventually(() -> assertThat(rig.squid().usedBytes()).isLessThanOrEqualTo(230 * BLOCK));
      }

      assertThat(Stream.of("old21", "new0", "new1", "new2"))
          .allMatch(name -> rig.holds(blocks(10, name)));
      assertThat(count(rig, Counter.PURGES)).isZero();
    }
  }

  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void eachDirectoryStaysUnderTheOperatorsOwnMark(String squid) {
    String lines =
        """
        cache_dir ufs DIR/small 1 2 16 max-size=30000
        cache_dir diskd DIR/large 1 2 16 min-size=30001
        cache_swap_low 50
        cachemgr_passwd sesame storedir info
        """;
    try (Rig rig =
        rig(squid)
            .squidLines(lines)
            .pilotLines(LRU + "squid.swap_low = 50\nsquid.store_log_copy = \"DIR/store.log\"")) {
      rig.pilot().start();
      rig.hookUp(UnaryOperator.identity());
      rig.squid().start();
      eventually(
          () -> assertThat(rig.pilot().output("status")).contains("wants a manager password"));
      rig.pilot().configure(LRU + "squid.swap_low = 50\nsquid.manager_password = \"sesame\"");
      rig.pilot().output("reload");
      rig.awaitAttached();

      store(rig, blocks(5, "oldest"));
      List<String> large = fill(rig, "large", 14);
      // The oldest of all lies in the directory that has room.
      assertThat(rig.holds(blocks(5, "oldest"))).isTrue();
      IntStream.range(0, 26).forEach(i -> store(rig, blocks(5, "small" + i)));

      assertThat(rig.holds(blocks(5, "oldest"))).isFalse();
      assertThat(large).filteredOn(rig::holds).isEqualTo(large.subList(2, 14));
      eventually(
          () ->
              assertThat(rig.pilot().status().directories())
                  .extracting(dir -> dir.disk().usedBytes())
                  .containsExactly(120L * BLOCK, 120L * BLOCK));
      eventually(
          () ->
              assertThat(Processes.read(rig.directory().resolve("store.log")))
                  .contains("SWAPOUT 01", "RELEASE 00"));
    }
  }

  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void eachWorkerIsACacheOfItsOwn(String squid) {
    List<Integer> ports = List.of(Ports.free(), Ports.free());
    String lines =
        """
        workers 2
        if ${process_number} = 1
        cache_dir ufs DIR/one 1 2 16
        endif
        if ${process_number} = 2
        cache_dir ufs DIR/two 1 2 16
        endif
        """;
    try (Rig rig =
        rig(squid).squidLines(lines).pilotLines(LRU + "squid.worker_ports = " + ports).start()) {
      // The coordinator connects too.
      rig.awaitStatus(
          status -> status.directories().size() == 2 && status.squid().feedConnections() >= 3);
      for (int i = 0; i < 25; i++) {
        for (int port : ports) {
          long stored = count(rig, Counter.STORED);
          Client.once(port, "GET", rig.origin().url(blocks(10, "same?" + i)));
          rig.awaitStatus(
              status ->
                  status.count(Counter.STORED) > stored
                      && status.disk().usedBytes() <= status.disk().targetBytes());
        }
      }

      eventually(() -> assertThat(rig.pilot().status().catalog().objects()).isEqualTo(44));
      awaitAgreement(rig);
      assertThat(count(rig, Counter.PURGES_NOT_FOUND)).isZero();
      assertThat(rig.pilot().output("purge", rig.origin().url(blocks(10, "same?24"))))
          .contains("Purged 2 objects");
    }
  }

  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void aVirusScannerStillSeesEveryReply(String squid) {
    // Another squidpilotd stands in for the scanner: it is an ICAP server that counts.
    try (Rig scanner = rig();
        Rig rig = rig(squid).pilotLines(LRU + "exceptions.regexes = [\"secret\"]")) {
      scanner.pilot().start();
      rig.squidLines(
              Rig.cacheDir(1)
                  + """
                  icap_enable on
                  icap_service scanner respmod_precache icap://127.0.0.1:%d/respmod
                  adaptation_access scanner allow all
                  """
                      .formatted(scanner.pilot().port("icap")))
          .start();
      store(rig, "/100/first");
      long scanned = count(scanner, Counter.ICAP_REQUESTS);

      assertThat(rig.get("/10000/secret") || rig.get("/10000/secret")).isFalse();
      assertThat(rig.client().send("GET", rig.origin().url("/absent")).status()).isEqualTo(404);

      assertThat(count(rig, Counter.VETOES)).isEqualTo(2);
      assertThat(count(rig, Counter.STORED)).isOne();
      assertThat(count(scanner, Counter.ICAP_REQUESTS)).isGreaterThanOrEqualTo(scanned + 3);
    }
  }

  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void roomIsMadeBeforeBigDownloadsLand(String squid) {
    try (Rig rig = rig(squid).pilotLines(LRU).start()) {
      fill(rig, "a", 22);
      CompletableFuture<Void> released = new CompletableFuture<>();
      rig.origin().beforeBody(path -> released.join());
      List<String> big = IntStream.range(0, 3).mapToObj(i -> blocks(35, "big" + i)).toList();
      List<CompletableFuture<Client.Reply>> downloads =
          big.stream()
              .map(
                  path ->
                      CompletableFuture.supplyAsync(
                          () -> Client.once(rig.squid().port(), "GET", rig.origin().url(path)),
                          task -> new Thread(task).start()))
              .toList();

      eventually(() -> assertThat(rig.squid().usedBytes()).isEqualTo(120 * BLOCK));
      released.complete(null);

      assertThat(downloads).allMatch(reply -> reply.join().status() == 200);
      // After such large writes the target is one object lower.
      eventually(() -> assertThat(rig.squid().usedBytes()).isEqualTo(215 * BLOCK));
      assertThat(count(rig, Counter.STORE_FAILURES)).isZero();
    }
  }

  private static void attach(Rig rig) {
    rig.pilot().start();
    rig.hookUp(UnaryOperator.identity());
    rig.squid().reconfigure();
    rig.awaitAttached();
  }
}
