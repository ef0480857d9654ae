package io.squidpilot.engine.shadow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.log.TestLogs;
import io.squidpilot.engine.policy.Policies;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.policy.PolicyType;
import it.unimi.dsi.fastutil.longs.Long2IntMap;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares shadow caches with full simulations. GDSF plays the real cache. */
final class ShadowSetTest {
  private static final int IDS = 200_000;

  /** One full cache with its totals. */
  private static final class Simulated {
    final Cache cache;
    long hits;
    long hitBytes;

    Simulated(String policy, long capacity) {
      cache = PolicySpec.parse(policy).newCache(capacity, Runnable::run);
      cache.columns().ensureIds(IDS);
    }

    boolean access(Request request) {
      boolean hit = cache.access(request);
      hits += hit ? 1 : 0;
      hitBytes += hit ? request.size : 0;
      return hit;
    }
  }

  private static final class Race {
    final Simulated real;
    final Simulated full;
    final ShadowCache shadow;
    final ShadowSet set;
    final Request request = new Request();
    final Long2IntMap ids = new Long2IntOpenHashMap();
    long requests;

    Race(String policy, long capacity, int maxObjects) {
      real = new Simulated("gdsf", capacity);
      full = new Simulated(policy, capacity);
      shadow = new ShadowCache(PolicySpec.parse(policy), capacity, Runnable::run);
      set = new ShadowSet(List.of(shadow), maxObjects);
    }

    void access(long key, long size) {
      request.id = ids.computeIfAbsent(key, (long unknown) -> ids.size());
      request.size = size;
      request.sent = size;
      requests++;
      full.access(request);
      set.access(key, request, real.access(request));
    }

    Race browse(int count) {
      Random random = new Random(1);
      for (int i = 0; i < count; i++) {
        int id = (int) Math.pow(IDS, random.nextDouble());
        access(id, 1000L << (id % 5));
      }
      return this;
    }

    double missedByPoints() {
      return 100.0 * Math.abs(real.hits + shadow.extraHits().value() - full.hits) / requests;
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"lru", "lfuda", "adaptive"})
  void isExactWhileEverythingFits(String policy) {
    Race race = new Race(policy, 1 << 20, IDS).browse(10_000);

    assertThat(race.shadow.extraHits().error()).isZero();
    assertThat(race.shadow.hasFilled()).isTrue();

    assertThat(race.missedByPoints()).isZero();
  }

  @Test
  void thinsItsSampleUnderLoadButNotWithoutEnd() {
    Race race = new Race("lru", 1 << 20, IDS).browse(1000);
    race.set.limitFollowed(1000);
    assertThat(race.set.sampleShare()).isEqualTo(1);
    race.browse(1000).set.limitFollowed(300);
    assertThat(race.set.sampleShare()).isEqualTo(1 / 4.0);
    race.browse(1000).set.limitFollowed(0);
    assertThat(race.set.sampleShare()).isEqualTo(1 / 32.0);
  }

  @Test
  void thinsItsSampleAndStatesAnErrorThatHolds() {
    Race race = new Race("lru", 40 << 20, 2000).browse(200_000);

    assertThat(race.set.sampleShare()).isBetween(1 / 16.0, 1 / 4.0);
    assertThat(race.full.hits).isLessThan(race.real.hits * 97 / 100);
    Estimate hits = race.shadow.extraHits();
    assertThat(hits.error()).isLessThan(race.requests / 50.0);
    assertThat((double) hits.value())
        .isCloseTo((double) (race.full.hits - race.real.hits), within(hits.error()));
    Estimate bytes = race.shadow.extraBytes();
    assertThat((double) bytes.value())
        .isCloseTo((double) (race.full.hitBytes - race.real.hitBytes), within(bytes.error()));
  }

  @Test
  void aChangedObjectMissesAndAnAdoptedOneHits() {
    Race race = new Race("lru", 1000, 10);
    race.request.size = 1;
    race.set.adopt(1, race.request, 0);
    race.access(1, 1);
    assertThat(race.shadow.extraHits().value()).isOne();

    race.set.invalidate(1);
    race.access(1, 1);
    assertThat(race.shadow.extraHits().value()).isZero();
  }

  @Test
  void everyPolicySurvivesThinningAndTheReuseOfIds() {
    List<ShadowCache> shadows =
        Policies.all().stream()
            .filter(PolicyType::online)
            .map(type -> new ShadowCache(PolicySpec.parse(type.name()), 400_000, Runnable::run))
            .toList();
    ShadowSet set = new ShadowSet(shadows, 200);
    Request request = new Request();
    Random random = new Random(2);
    for (int i = 0; i < 20_000; i++) {
      request.urlHash = (long) Math.pow(IDS, random.nextDouble());
      request.size = 500 + request.urlHash % 1000;
      set.access(request.urlHash, request, false);
    }

    assertThat(set.sampleShare()).isLessThan(0.5);
    assertThat(shadows)
        .allSatisfy(
            shadow -> {
              assertThat(shadow.cache().usedBytes())
                  .isBetween(1L, (long) (400_000 * set.sampleShare()));
              assertThat(shadow.extraHits().value()).isPositive();
            });
  }

  @ParameterizedTest
  @CsvSource({"16, 32768", "16, 2048", "64, 2048"})
  void lruIsWithinTwoPointsOnALogOfBrowsing(long mebibytes, int maxObjects, @TempDir Path directory)
      throws IOException {
    Race race = new Race("lru", mebibytes << 20, maxObjects);
    TestLogs.browsing(1, 50_000, 25_000)
        .read(directory, row -> race.access(row.urlHash(), row.size()));

    assertThat(race.shadow.hasFilled()).isTrue();
    assertThat(race.missedByPoints()).isLessThan(2);
  }
}
