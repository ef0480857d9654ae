package io.squidpilot.engine.adaptive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.policy.Policies;
import io.squidpilot.engine.policy.PolicySpec;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The default goal, and the rivals that it steers by. */
final class BalanceTest {
  private static final int OBJECTS = 40_000;
  private static final List<String> SQUIDS = List.of("lru", "gdsf", "lfuda");
  private static final List<Request> TRAFFIC = traffic();

  private record Saved(double hits, double bytes) {}

  @ParameterizedTest
  @ValueSource(longs = {2 << 20, 20 << 20})
  void theDefaultIsAheadOfEachOfSquidsPoliciesOnBothMeasures(long capacity) {
    Saved ours = replay(cache(Policies.DEFAULT, capacity));

    for (String rival : SQUIDS) {
      Saved theirs = replay(cache(rival, capacity));
      assertThat(ours.hits).as(rival).isGreaterThan(theirs.hits);
      assertThat(ours.bytes).as(rival).isGreaterThan(theirs.bytes);
    }
  }

  @Test
  void theWeightLeansToTheMeasureThatIsBehind() {
    assertThat(weightBeside("adaptive:goal=hits")).isGreaterThan(2);
    assertThat(weightBeside("adaptive:goal=bytes")).isLessThan(0.5f);
  }

  @Test
  void againstAStoreThatEvictsAtRandomBytesCountForMore() {
    Cache cache = cache("lru", 2 << 20);
    Balance balance = new Balance(cache);
    assertThat(balance.byteWeight()).isCloseTo(1, within(0.01f));

    cache.setEvictsAtRandom(true);

    assertThat(balance.byteWeight()).isEqualTo(3);
  }

  @Test
  void repliesThatNoCacheCouldKeepGiveTheRivalsNoLead() {
    Cache cache = cache("lru", 100 * Bench.SIZE);
    Rivals rivals = new Rivals(cache);
    boolean[] held = new boolean[Rivals.COUNT];
    Request request = Bench.request(1, Bench.SIZE);
    request.storable = false;

    rivals.follow(request, held);
    rivals.follow(request, held);

    assertThat(held).containsOnly(false);
  }

  @Test
  void theRivalsOfASmallCacheDecideExactlyAsSquidsPoliciesDo() {
    List<Cache> caches = SQUIDS.stream().map(name -> cache(name, 1 << 20)).toList();
    Rivals rivals = new Rivals(caches.get(0));
    for (Request request : TRAFFIC.subList(0, 20_000)) {
      boolean[] expected = new boolean[Rivals.COUNT];
      boolean[] held = new boolean[Rivals.COUNT];
      for (int i = 0; i < Rivals.COUNT; i++) {
        expected[i] = caches.get(i).access(request);
      }
      rivals.follow(request, held);
      assertThat(held).isEqualTo(expected);
    }
  }

  @Test
  void aSampleOfALargeCacheTellsTheGapBetweenTwoPolicies() {
    long capacity = 50 << 20;
    Cache clock = cache("lru", capacity);
    Rivals rivals = new Rivals(clock);
    boolean[] held = new boolean[Rivals.COUNT];
    double hits = 0;
    double bytes = 0;
    double sampled = 0;
    for (Request request : TRAFFIC) {
      clock.record(request);
      float weight = rivals.follow(request, held);
      float gap = weight * Boolean.compare(held[1], held[2]);
      hits += gap;
      bytes += gap * request.size;
      sampled += Math.signum(weight);
    }
    Saved gdsf = replay(cache("gdsf", capacity));
    Saved lfuda = replay(cache("lfuda", capacity));

    assertThat(sampled).isLessThan(TRAFFIC.size() / 2.0);
    assertThat(hits / (gdsf.hits - lfuda.hits)).isBetween(0.75, 1.25);
    assertThat(bytes / (gdsf.bytes - lfuda.bytes)).isBetween(0.6, 1.4);
  }

  @Test
  void theRivalsFollowACacheThatShrinksAThousandfold() {
    Cache clock = cache("lru", 1L << 30);
    Rivals rivals = new Rivals(clock);
    boolean[] held = new boolean[Rivals.COUNT];
    TRAFFIC.subList(0, 20_000).forEach(request -> rivals.follow(request, held));
    clock.setCapacity(1 << 20);
    TRAFFIC.subList(0, 20_000).forEach(request -> rivals.follow(request, held));

    assertThat(rivals.areWarm()).isTrue();
    assertThat(rivals.follow(Bench.request(0, 100), held)).isOne();
  }

  /** The weight that is asked of a cache which does not heed it. */
  private static float weightBeside(String policy) {
    Cache cache = PolicySpec.parse(policy).newCache(5 << 20, Runnable::run);
    Balance balance = new Balance(cache);
    cache.columns().ensureIds(OBJECTS);
    TRAFFIC.forEach(request -> balance.onRequest(request, cache.access(request), 1, 1));
    return balance.byteWeight();
  }

  private static Cache cache(String policy, long capacity) {
    Cache cache = PolicySpec.parse(policy).newCache(capacity, Runnable::run);
    cache.columns().ensureIds(OBJECTS);
    return cache;
  }

  private static Saved replay(Cache cache) {
    List<Request> hits = TRAFFIC.stream().filter(cache::access).toList();
    return new Saved(hits.size(), hits.stream().mapToDouble(hit -> (double) hit.size).sum());
  }

  /** Zipf popularity, and sizes with a heavy tail. */
  private static List<Request> traffic() {
    Random random = new Random(1);
    return Stream.generate(() -> (int) (OBJECTS * Math.pow(random.nextDouble(), 5)))
        .limit(60_000)
        .map(
            id ->
                Bench.request(
                    id, 1 + (long) Math.exp(new SplittableRandom(id).nextGaussian(9, 1.4))))
        .toList();
  }
}
