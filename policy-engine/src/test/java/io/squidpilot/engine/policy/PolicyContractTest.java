package io.squidpilot.engine.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.state.Column;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What both drivers rely on, for every policy in the registry. */
final class PolicyContractTest {
  private static final int OBJECTS = 400;
  private static final long CAPACITY = 100_000;

  static Stream<PolicySpec> policies() {
    return Policies.all().stream().map(type -> PolicySpec.parse(type.name()));
  }

  @ParameterizedTest
  @MethodSource("policies")
  void staysWithinCapacityAndRepeatsItself(PolicySpec spec) {
    BitSet hits = replay(newCache(spec), 1);

    assertThat(hits.cardinality()).isPositive();
    assertThat(replay(newCache(spec), 1)).isEqualTo(hits);
  }

  @ParameterizedTest
  @MethodSource("policies")
  void survivesTheDisorderOfARealSquid(PolicySpec spec) {
    Cache cache = newCache(spec);
    Random random = new Random(2);
    for (int i = 0; i < 20_000; i++) {
      Request request = randomRequest(random, i);
      boolean held = cache.holds(request.id);
      switch (random.nextInt(10)) {
        case 0 -> removeOrForget(cache, request.id, random.nextBoolean());
        case 1 -> cache.policy().onAnnounce(request.id, random.nextInt(3));
        case 2 -> cache.setCapacity(CAPACITY / 2 + random.nextLong(CAPACITY));
        case 3, 4, 5 -> {
          if (!held) {
            cache.insert(request);
          }
        }
        default -> assertThat(cache.record(request)).isEqualTo(held);
      }
      while (cache.usedBytes() > cache.capacity()) {
        int victim = cache.evict(cache.usedBytes() - cache.capacity());
        if (random.nextInt(20) == 0) {
          cache.restore(victim);
        }
      }
    }
    assertDrainsExactlyWhatItHolds(cache);
  }

  @ParameterizedTest
  @MethodSource("policies")
  void resumesFromItsColumns(PolicySpec spec) {
    Cache before = newCache(spec);
    replay(before, 3);
    Cache after = newCache(spec);
    after
        .columns()
        .savedColumns()
        .forEach(
            (name, column) -> {
              Column saved = before.columns().savedColumns().get(name);
              IntStream.range(0, OBJECTS).forEach(id -> column.setBits(id, saved.bits(id)));
            });
    after
        .columns()
        .savedTotals()
        .forEach(
            (name, values) ->
                System.arraycopy(
                    before.columns().savedTotals().get(name), 0, values, 0, values.length));

    after.resume(OBJECTS);

    assertThat(after.usedBytes()).isEqualTo(before.usedBytes());
    for (int id : heldIds(before)) {
      assertThat(after.policy().rank(id)).isEqualTo(before.policy().rank(id));
      assertThat(after.policy().explain(id)).isNotEmpty();
    }
    assertDrainsExactlyWhatItHolds(after);
  }

  @ParameterizedTest
  @MethodSource("policies")
  void admitsWhileTheCacheIsFarFromFull(PolicySpec spec) {
    Cache cache = newCache(spec);
    cache.setCapacity(1000 * CAPACITY);
    for (Request request : Trace.skewed(4, OBJECTS, 5000).requests()) {
      cache.access(request);
      assertThat(cache.holds(request.id)).isTrue();
    }
  }

  @ParameterizedTest
  @MethodSource("policies")
  void hitsAboutAsOftenWhenEvictionFollowsInsertion(PolicySpec spec) {
    Trace trace = Trace.skewed(5, OBJECTS, 10_000);
    Cache cache = newCache(spec);
    BitSet hits =
        trace.hits(
            request -> {
              boolean store = !cache.holds(request.id) && cache.admits(request);
              boolean hit = cache.record(request);
              if (store) {
                cache.insert(request);
              }
              while (cache.usedBytes() > CAPACITY) {
                cache.evict(cache.usedBytes() - CAPACITY);
              }
              return hit;
            });

    // LRU-MIN spares small objects by the newcomer's size, which the excess understates.
    double slack = spec.type() == LruMinPolicy.TYPE ? 15 : 3;
    double ideal = trace.ratios(trace.hits(newCache(spec)::access)).hits();
    assertThat(trace.ratios(hits).hits()).isGreaterThan(ideal - slack);
  }

  private static void removeOrForget(Cache cache, int id, boolean takeBack) {
    if (!cache.holds(id)) {
      cache.forget(id);
      return;
    }
    cache.remove(id);
    if (takeBack) {
      cache.restore(id);
    }
  }

  private static void assertDrainsExactlyWhatItHolds(Cache cache) {
    List<Integer> held = heldIds(cache);
    List<Integer> victims = held.stream().map(id -> cache.evict(1)).toList();
    assertThat(victims).isNotEmpty().containsExactlyInAnyOrderElementsOf(held);
    assertThat(cache.usedBytes()).isZero();
  }

  private static List<Integer> heldIds(Cache cache) {
    return IntStream.range(0, OBJECTS).filter(cache::holds).boxed().toList();
  }

  private static Cache newCache(PolicySpec spec) {
    Cache cache = spec.newCache(CAPACITY, Runnable::run);
    cache.columns().ensureIds(OBJECTS);
    return cache;
  }

  private static BitSet replay(Cache cache, long seed) {
    return Trace.skewed(seed, OBJECTS, 10_000)
        .hits(
            request -> {
              boolean hit = cache.access(request);
              assertThat(cache.usedBytes()).isLessThanOrEqualTo(CAPACITY);
              return hit;
            });
  }

  private static Request randomRequest(Random random, int index) {
    return Trace.request((int) (OBJECTS * Math.pow(random.nextDouble(), 3)), index, random);
  }
}
