package io.squidpilot.service.internal;

import static io.squidpilot.service.internal.TestService.request;
import static io.squidpilot.service.internal.TestService.url;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.squidpilot.service.admin.Listed;
import io.squidpilot.service.admin.RuleList;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.testing.FakeSquid;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The control loop. A disk of 256 blocks holds 22 objects of ten under its target. */
final class EvictionTest {
  private static final String LRU = "policy = \"lru\"";

  @TempDir Path home;

  @Test
  void thePolicyEvictsBeforeSquidWould() {
    try (TestService service = new TestService(home, 256, "policy = \"gdsf\"")) {
      String small = url(1, "small");
      service.get(small);

      service.fill("a", 100);
      service.clock.advance(5000);

      assertThat(service.squid.holds(small)).isTrue();
      assertThat(service.squid.evictions()).isZero();
      assertThat(service.squid.usedBytes())
          .isBetween(210L * FakeSquid.BLOCK, service.status().disk().targetBytes());
      assertThat(service.status().problems()).isEmpty();
    }
  }

  @Test
  void theShadowOfSquidsGdsfDropsALargeNewcomerAsSquidDoes() {
    try (TestService service = new TestService(home, 256, LRU)) {
      service.clock.advance(5000);
      service.fill("a", 40);
      service.get(url(60, "large"));
      assertThat(service.get(url(60, "large"))).isTrue();

      assertThat(service.status().shadows().baselines())
          .extracting(shadow -> shadow.policy() + " " + shadow.extraHits())
          .containsExactly("lru 0", "gdsf -1", "lfuda 0");
    }
  }

  @Test
  void thePolicyHearsOfEveryRequestThoughAnObserverFails() {
    try (TestService service = new TestService(home, 256, LRU)) {
      service.observe(
          request -> {
            throw new IllegalStateException("a fault in an observer");
          });
      String used = service.fill("a", 15).get(0);
      service.get(used);
      service.fill("b", 15);
      service.expectedErrors = 31;

      assertThat(service.squid.holds(used)).isTrue();
      assertThat(service.squid.evictions()).isZero();
    }
  }

  @Test
  void theTargetLeavesRoomForTheUsualWrite() {
    try (TestService service = new TestService(home, 4000, LRU)) {
      long forSmallWrites = service.status().disk().targetBytes();
      IntStream.range(0, 200).forEach(i -> service.get(url(50, "a" + i)));

      assertThat(forSmallWrites).isEqualTo((long) (0.895 * 4000 * FakeSquid.BLOCK));
      assertThat(service.squid.usedBytes() + 50 * FakeSquid.BLOCK)
          .isLessThan(3600 * FakeSquid.BLOCK);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 15})
  void refusedUrlsStallNoOther(int blocked) {
    try (TestService service = new TestService(home, 2560, LRU)) {
      service.squid.refusesPurgeOf = url -> url.contains("blocked");
      IntStream.range(0, blocked).forEach(i -> service.get(url(2, "blocked" + i)));

      service.fill("a", 500);

      assertThat(service.squid.evictions()).isZero();
      assertThat(service.count(Counter.PURGES_REFUSED)).isEqualTo(2 * blocked);
      assertThat(service.status().catalog().unreachableBytes())
          .isEqualTo(2L * blocked * FakeSquid.BLOCK);
      assertThat(service.status().problems()).isEmpty();
    }
  }

  @Test
  void aRefusedExceptionStallsNoEvictionUnderAnAllowList() {
    try (TestService service = new TestService(home, 2560, LRU, "squid.swap_low = 50")) {
      service.squid.refusesPurgeOf = url -> !url.contains("allowed");
      service.get(url(2, "other"));
      service.add(RuleList.EXCEPTIONS, "regex", "other");

      service.fill("allowed", 400);
      service.clock.advance(20_000);

      assertThat(service.squid.usedBytes())
          .isLessThanOrEqualTo(service.status().disk().targetBytes());
      assertThat(service.list())
          .filteredOn(row -> row.url().endsWith("other"))
          .extracting(Listed::state)
          .containsExactly("unreachable");
    }
  }

  @Test
  void whenAllPurgesAreRefusedItBacksOffSaysSoAndRecovers() {
    try (TestService service = new TestService(home, 256, LRU)) {
      service.squid.refusesPurgeOf = url -> true;
      IntStream.range(0, 60)
          .forEach(
              i -> {
                service.get(url(10, "a" + i));
                service.clock.advance(1000);
              });

      assertThat(service.count(Counter.PURGES)).isLessThan(30);
      assertThat(service.status().problems()).containsKeys("purging_paused", "squid_evicting");

      service.squid.refusesPurgeOf = url -> false;
      service.clock.advance(61_000);
      service.fill("b", 100);
      service.clock.advance(2000);
      assertThat(service.status().problems()).isEmpty();
      assertThat(service.status().catalog().unreachableBytes()).isZero();
    }
  }

  @Test
  void aLowerMarkInSquidIsReportedThoughTheDiskLooksFine() {
    try (TestService service = new TestService(home, 256, LRU)) {
      service.squid.lowMark = 40;
      service.fill("a", 40);
      service.clock.advance(1000);
      IntStream.range(0, 30)
          .forEach(
              i -> {
                service.get(url(10, "b" + i));
                service.clock.advance(1000);
              });

      assertThat(service.status().problems().get("squid_evicting")).contains("cache_swap_low");
      service.clock.advance(16 * 60_000);
      assertThat(service.status().problems()).isEmpty();
    }
  }

  @Test
  void reloadsAndPostsAreNotMistakenForEvictions() {
    try (TestService service = new TestService(home, 256, LRU)) {
      for (int i = 0; i < 200; i++) {
        service.serve(request(url(1, "a" + i % 7)).requestHeader("Pragma", "no-cache"));
        service.serve(request(url(1, "a" + i % 5)).method("POST"));
      }
      service.clock.advance(10_000);

      assertThat(service.count(Counter.SQUID_REMOVALS)).isGreaterThan(100);
      assertThat(service.status().problems()).isEmpty();
    }
  }

  @Test
  void aSquidThatKeepsRestartingIsReported() {
    try (TestService service = new TestService(home, 256)) {
      for (int i = 0; i < 4; i++) {
        assertThat(service.status().problems()).isEmpty();
        service.squid.stop();
        service.squid.start();
        service.clock.advance(10_000);
      }

      assertThat(service.status().problems()).containsOnlyKeys("squid_restarting");
      service.clock.advance(600_000);
      assertThat(service.status().problems()).isEmpty();
    }
  }

  @Test
  void aFileThatIsReadInRangesStaysUntilTheReadingEnds() {
    try (TestService service = new TestService(home, 2560, "policy = \"size\"")) {
      service.fill("a", 230);
      String large = url(400, "update.cab");
      long before = service.squid.originBytes();

      for (int i = 0; i < 20; i++) {
        service.serve(request(large).requestHeader("Range", "bytes=" + i + "-"));
        service.clock.advance(5000);
      }
      assertThat(service.squid.originBytes() - before).isLessThan(401L * FakeSquid.BLOCK);

      service.clock.advance(70_000);
      service.fill("b", 5);
      assertThat(service.squid.holds(large)).isFalse();
    }
  }

  @Test
  void variantsThatNoPurgeCanNameCauseNoRescans() {
    try (TestService service = new TestService(home, 256, LRU)) {
      service.serve(request(url(10, "a")).replyHeader("Vary", "Accept-Encoding, Origin"));
      service.clock.advance(5000);
      long comparisons = service.count(Counter.RESYNCS);

      service.clock.advance(1_800_000);

      assertThat(service.status().catalog().unreachableBytes()).isEqualTo(10 * FakeSquid.BLOCK);
      assertThat(service.count(Counter.RESYNCS)).isEqualTo(comparisons);
    }
  }

  @Test
  void anObjectWhoseNameWasLostGetsItFromTheDisk() {
    try (TestService service = new TestService(home, 256, LRU)) {
      service.accessLogPath = delivery -> {};
      service.get(url(2, "a?b"));

      service.clock.advance(10_000);

      assertThat(service.list())
          .extracting(Listed::url, Listed::state)
          .containsExactly(tuple(url(2, "a?b"), "ranked"));
    }
  }
}
