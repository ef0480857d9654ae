package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.SQUIDS;
import static io.squidpilot.harness.Scenarios.blocks;
import static io.squidpilot.harness.Scenarios.count;
import static io.squidpilot.harness.Scenarios.eventually;
import static io.squidpilot.harness.Scenarios.rig;
import static io.squidpilot.harness.Scenarios.store;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.harness.rig.Client;
import io.squidpilot.harness.rig.Ports;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.squid.CacheDir;
import io.squidpilot.service.internal.squid.StoreKeys;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Rock stores. Any new object may take another's place in the index, so only a pinned object is
 * sure to stay.
 */
final class RockTest {
  private static final String ROCK = "cache_dir rock DIR/rock 2 slot-size=4096\n";
  private static final String LRU = "policy = \"lru\"\n";

  @ParameterizedTest
  @MethodSource(SQUIDS)
  void aStoreIsSteeredAndAPurgeOutlivesARestart(String squid) {
    try (Rig rig = rig(squid).squidLines(ROCK + "cache_mem 8 MB").pilotLines(LRU).start()) {
      String pinned = blocks(10, "pinned");
      rig.pilot().output("pin", "--match", "pinned");
      store(rig, pinned);
      IntStream.range(0, 70).forEach(i -> fetch(rig, rig.squid().port(), blocks(10, "a?" + i)));

      assertSteered(rig);
      assertThat(rig.origin().requests()).as("no eviction reached the origin").isEqualTo(71);
      assertThat(rig.holds(pinned)).isTrue();

      rig.pilot().output("except", "add", "--match", "\\?");
      assertThat(rig.pilot().output("purge", rig.origin().url(pinned))).contains("Purged 1 object");
      eventually(() -> assertThat(usedBytes(rig)).isZero());

      rig.squid().stop();
      long purges = count(rig, Counter.PURGES);
      rig.squid().start();
      eventually(() -> assertThat(count(rig, Counter.PURGES)).isGreaterThan(purges));
      eventually(() -> assertThat(usedBytes(rig)).isZero());
      assertThat(rig.holds(pinned)).isFalse();
    }
  }

  @Test
  void aFullStoreBesideAnotherIsListedAndSteered() {
    String lines =
        ROCK.replace("\n", " max-size=50000\n")
            + Rig.cacheDir(1).replace("\n", " min-size=50001\n");
    try (Rig rig = rig().withLateSweep().squidLines(lines).pilotLines(LRU).startSquidAlone()) {
      rig.origin().withHeaders("varied", "Vary: Accept-Encoding");
      IntStream.range(0, 70).forEach(i -> rig.get(blocks(10, "old?" + i)));
      rig.get(blocks(10, "varied"), "Accept-Encoding: gzip");
      rig.pilot().start();
      rig.hookUp(hookup -> hookup);
      rig.squid().reconfigure();
      rig.awaitStatus(status -> status.catalog().objects() > 35 && !status.catalog().comparing());
      assertThat(rig.pilot().output("ls", "--limit", "99")).contains("/old?6", "/varied");

      IntStream.range(0, 15).forEach(i -> fetch(rig, rig.squid().port(), blocks(20, "large" + i)));
      IntStream.range(0, 60).forEach(i -> fetch(rig, rig.squid().port(), blocks(10, "small" + i)));

      assertSteered(rig);
      assertThat(rig.pilot().output("ls", "--limit", "99"))
          .contains("large14", "small59")
          .doesNotContain("old?", "varied");
    }
  }

  @ParameterizedTest
  @MethodSource(SQUIDS)
  void workersShareAStoreThatOnlySquid6AndLaterFree(String squid) {
    List<Integer> ports = List.of(Ports.free(), Ports.free());
    try (Rig rig =
        rig(squid)
            .squidLines("workers 2\ncache_mem 8 MB\nmemory_cache_shared off\n" + ROCK)
            .pilotLines(LRU + "squid.worker_ports = " + ports)
            .start()) {
      // The coordinator and the disker connect too.
      rig.awaitStatus(
          status -> status.squid().feedConnections() >= 4 && status.directories().size() == 1);
      for (int i = 0; i < 60; i++) {
        fetch(rig, ports.get(i % 2), blocks(10, "a" + i));
        fetch(rig, ports.get(1 - i % 2), blocks(10, "a" + i));
      }

      assertThat(count(rig, Counter.HITS)).isGreaterThan(20);
      if (rig.pilot().status().squid().version().startsWith("5.")) {
        assertThat(rig.pilot().output("status")).contains("does not evict");
        assertThat(count(rig, Counter.PURGES) + count(rig, Counter.VETOES)).isZero();
        fetch(rig, ports.get(0), blocks(40, "over-a-sixteenth"));
        assertThat(count(rig, Counter.VETOES)).isOne();
      } else {
        assertSteered(rig);
      }
    }
  }

  @ParameterizedTest
  @MethodSource(SQUIDS)
  void anEvictionThatCouldReachAnOriginIsDenied(String squid) {
    try (Rig rig =
        rig(squid)
            .squidLines(ROCK + "follow_x_forwarded_for allow localhost\nhttp_access allow all")
            .start()) {
      String path = blocks(1, "a");
      store(rig, path);

      assertThat(rig.client().send("EVICT", rig.origin().url(path)).status()).isEqualTo(403);
      assertThat(
              rig.client()
                  .send(
                      "EVICT",
                      rig.origin().url(path),
                      "Cache-Control: only-if-cached",
                      "X-Forwarded-For: 192.0.2.1")
                  .status())
          .isEqualTo(403);
      assertThat(rig.holds(path)).isTrue();
      assertThat(rig.origin().requests()).isOne();
    }
  }

  @Test
  void smallNewcomersDoNotDisplaceAnObjectThatIsOftenRequested() {
    try (Rig rig = rig().squidLines(ROCK).pilotLines(LRU).start()) {
      String often = blocks(1, "often");
      store(rig, often);
      IntStream.range(0, 3).forEach(i -> Scenarios.hit(rig, often));
      CacheDir dir = directories(rig).get(0);
      ToIntFunction<String> place =
          path -> dir.placeOf(new StoreKeys().sumOf(rig.origin().url(path), ""));
      String rival =
          IntStream.range(0, 100_000)
              .mapToObj(i -> blocks(1, "rival" + i))
              .filter(path -> place.applyAsInt(path) == place.applyAsInt(often))
              .findFirst()
              .orElseThrow();

      fetch(rig, rig.squid().port(), rival);
      assertThat(List.of(often, rival)).filteredOn(rig::holds).containsExactly(often);

      store(rig, rival);
      assertThat(rig.holds(often)).isFalse();
      assertThat(rig.pilot().cli("why", rig.origin().url(often)).out()).contains("took its place");
    }
  }

  /** Requests a path, which may be vetoed, and waits until the service has made room. */
  private static void fetch(Rig rig, int port, String path) {
    long before = count(rig, Counter.REQUESTS);
    assertThat(Client.once(port, "GET", rig.origin().url(path)).status()).isEqualTo(200);
    rig.awaitStatus(status -> status.count(Counter.REQUESTS) > before && isUnderTarget(status));
  }

  private static boolean isUnderTarget(Status status) {
    return status.directories().stream()
        .allMatch(dir -> !dir.steered() || dir.disk().usedBytes() <= dir.disk().targetBytes());
  }

  private static void assertSteered(Rig rig) {
    eventually(() -> assertThat(rig.pilot().status().catalog().bytes()).isEqualTo(usedBytes(rig)));
    assertThat(count(rig, Counter.EVICTIONS)).isGreaterThan(5);
    assertThat(rig.pilot().status().problems()).isEmpty();
  }

  private static long usedBytes(Rig rig) {
    return directories(rig).stream().mapToLong(CacheDir::used).sum();
  }

  private static List<CacheDir> directories(Rig rig) {
    return CacheDir.parseAll(
        Client.once(rig.squid().port(), "GET", "/squid-internal-mgr/storedir").text());
  }
}
