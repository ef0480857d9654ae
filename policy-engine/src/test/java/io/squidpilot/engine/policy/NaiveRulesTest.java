package io.squidpilot.engine.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.classifier.LiveClassifier;
import io.squidpilot.engine.forecast.RefreshSchedule;
import io.squidpilot.engine.policy.NaiveCache.Entry;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each policy must hit on the very requests that a naive version of its rule does. */
final class NaiveRulesTest {
  static Stream<Arguments> rules() {
    return Stream.of(
        rule("lru", () -> scanning((e, now) -> 0)),
        rule("lfu", () -> scanning((e, now) -> e.f)),
        rule("hrc", () -> scanning((e, now) -> e.f)),
        rule("size", () -> scanning((e, now) -> (double) -e.size)),
        rule("awrp", NaiveRulesTest::awrp),
        rule("lfuda", () -> inflating(e -> e.f)),
        rule("gds-hits", () -> inflating(e -> 1.0 / e.size)),
        rule("gds-bytes", () -> inflating(e -> (2 + e.size / 536.0) / e.size)),
        rule("gdsf", () -> inflating(e -> e.f * (1.0 / e.size))),
        rule("gdsf-sharp", () -> inflating(e -> sharp(e.f, e))),
        rule("ipgdsf-oracle", () -> inflating(e -> sharp(e.f + e.remaining, e))),
        rule("ipgdsf:refresh=500", Ipgdsf::new),
        rule("lfu-aging:mrefs=20:amax=3", LfuAging::new),
        rule("lru-k", () -> new LruK(2, Long.MAX_VALUE)),
        rule("lru-k:k=3:rp=200", () -> new LruK(3, 200)),
        rule("lru-k:k=3:rp=200s", () -> new LruK(3, 200)), // One request comes each second.
        rule("slru", Slru::new),
        rule("lru-thold:threshold=5%", LruThold::new),
        rule("lru-thold:threshold=5000", LruThold::new),
        rule("lru-min", LruMin::new),
        rule("lru-adaptive", LruAdaptive::new),
        rule("s3-fifo", S3Fifo::new),
        rule("w-tinylfu:window=10%", NaiveWindowTinyLfu::new),
        rule("belady-size", () -> new Belady(1)),
        rule("belady-size:goal=bytes", () -> new Belady(0)));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("rules")
  void followsItsRule(String policy, Supplier<NaiveCache> naive) {
    for (long seed = 0; seed < 3; seed++) {
      Trace trace = Trace.skewed(seed, 400, 4000);

      assertThat(trace.hits(policy, NaiveCache.CAPACITY))
          .isEqualTo(trace.hits(naive.get()::access));
    }
  }

  @Test
  void everyPolicyThatHasARuleIsCompared() {
    Stream<String> exact =
        rules().map(rule -> PolicySpec.parse((String) rule.get()[0]).type().name());

    // The first is compared below. The second evicts as lru does, and the rest have no fixed rule.
    assertThat(
            Stream.concat(exact, Stream.of("nb-awrp-da", "infinite", "adaptive", "lhd", "pfoo-l"))
                .distinct())
        .containsExactlyInAnyOrderElementsOf(
            Policies.all().stream()
                .filter(type -> !type.isSquidsOwn()) // SquidPoliciesTest has those.
                .map(PolicyType::name)
                .toList());
  }

  @Test
  void nbAwrpDaStaysNearTheScan() {
    Trace trace = Trace.skewed(1, 400, 20_000);
    Cache clock = PolicySpec.parse("lru").newCache(0, Runnable::run);
    LiveClassifier classifier = new LiveClassifier(clock, 0, false);
    clock.columns().ensureIds(trace.objects());
    double[] probabilities = new double[trace.objects()];
    NaiveCache scan =
        scanning((e, now) -> probabilities[e.id] * e.f / Math.max(1.0, (double) (now - e.last)));

    BitSet hits =
        trace.hits(
            request -> {
              boolean hit = scan.access(request);
              clock.record(request);
              probabilities[request.id] = Math.max(1 / 256.0, classifier.observe(request, hit));
              return hit;
            });

    double ours = trace.ratios(trace.hits("nb-awrp-da:aging=now", NaiveCache.CAPACITY)).hits();
    assertThat(ours)
        .isCloseTo(trace.ratios(hits).hits(), within(0.3))
        .isNotCloseTo(trace.ratios(trace.hits(awrp()::access)).hits(), within(0.3));
  }

  @Test
  void awrpStaysNearTheScanOnceCountsShareQueues() {
    Trace trace = Trace.skewed(1, 200, 60_000);

    assertThat(trace.ratios(trace.hits("awrp", NaiveCache.CAPACITY)).hits())
        .isCloseTo(trace.ratios(trace.hits(awrp()::access)).hits(), within(0.3));
  }

  private static Arguments rule(String policy, Supplier<NaiveCache> naive) {
    return arguments(policy, naive);
  }

  private static double sharp(double count, Entry entry) {
    return Math.pow(count, 2) * (1 / Math.pow((double) entry.size, 0.9));
  }

  private static NaiveCache awrp() {
    return scanning((e, now) -> e.f / Math.max(1.0, (double) (now - e.last)));
  }

  private static NaiveCache scanning(ToDoubleBiFunction<Entry, Long> key) {
    return new NaiveCache() {
      @Override
      Entry victim(long wanted) {
        return smallest(entry -> key.applyAsDouble(entry, now));
      }
    };
  }

  private static NaiveCache inflating(ToDoubleFunction<Entry> value) {
    return new NaiveCache() {
      private double inflation;

      @Override
      void touched(Entry entry) {
        entry.key = inflation + value.applyAsDouble(entry);
      }

      @Override
      Entry victim(long wanted) {
        Entry victim = smallest(entry -> entry.key);
        inflation = victim.key;
        return victim;
      }
    };
  }

  /** The forecast as docs/policies.md states it. */
  private static final class Ipgdsf extends NaiveCache {
    private final RefreshSchedule schedule = new RefreshSchedule();
    private final float[] counts = new float[400];
    private final long[] latest = new long[400];
    private final double[] past = new double[16];
    private final double[] future = new double[16];
    private final double[] factors = DoubleStream.generate(() -> 1).limit(16).toArray();
    private double inflation;

    @Override
    void count(int id) {
      if (latest[id] > 0) {
        double turns = (double) (now - latest[id]) / Math.max(1, held.size());
        int before = classOf(id);
        counts[id] = (float) ((counts[id] + 1.0) * Math.pow(0.5, turns / 32));
        future[before] += (1 + forecast(id)) * Math.pow(0.5, turns / 128);
      }
      latest[id] = now;
      past[classOf(id)] += counts[id] + 0.5;
      RefreshSchedule.Trigger trigger =
          schedule.count(held.stream().anyMatch(e -> e.id == id), 500);
      for (int i = 0; trigger != null && i < factors.length; i++) {
        factors[i] = (future[i] + 10) / (past[i] + 10);
        double kept = trigger == RefreshSchedule.Trigger.INTERVAL ? 0.8 : 0.25;
        past[i] *= kept;
        future[i] *= kept;
      }
    }

    @Override
    void touched(Entry entry) {
      entry.key = inflation + sharp(entry.f + 2 * Math.pow(forecast(entry.id), 0.5), entry);
    }

    @Override
    Entry victim(long wanted) {
      Entry victim = smallest(entry -> entry.key);
      inflation = victim.key;
      return victim;
    }

    private double forecast(int id) {
      return factors[classOf(id)] * (counts[id] + 0.5);
    }

    private int classOf(int id) {
      return counts[id] == 0
          ? 0
          : Math.min(15, 1 + (int) (2 * Math.log1p(counts[id]) / Math.log(2)));
    }
  }

  private static final class LfuAging extends NaiveCache {
    @Override
    void touched(Entry entry) {
      entry.f = Math.min(entry.f, 20);
      if (held.stream().mapToInt(e -> e.f).average().orElse(0) > 3) {
        held.forEach(e -> e.f = Math.max(1, e.f / 2));
      }
    }

    @Override
    Entry victim(long wanted) {
      return smallest(entry -> entry.f);
    }
  }

  private static final class LruK extends NaiveCache {
    private final Map<Integer, List<Long>> histories = new HashMap<>();
    private final int k;
    private final long retainingPeriod;

    LruK(int k, long retainingPeriod) {
      this.k = k;
      this.retainingPeriod = retainingPeriod;
    }

    @Override
    void count(int id) {
      List<Long> latestFirst = historyOf(id);
      boolean evicted = !latestFirst.isEmpty() && held.stream().noneMatch(e -> e.id == id);
      if (evicted && now - latestFirst.get(0) > retainingPeriod) {
        latestFirst.clear();
      }
      latestFirst.add(0, now);
    }

    @Override
    Entry victim(long wanted) {
      return smallest(
          e -> historyOf(e.id).size() < k ? 0 : historyOf(e.id).get(k - 1).doubleValue());
    }

    private List<Long> historyOf(int id) {
      return histories.computeIfAbsent(id, unused -> new ArrayList<>());
    }
  }

  private static final class Slru extends NaiveCache {
    @Override
    void hit(Entry entry) {
      moveTo(1, entry);
      while (bytes(in(1)) > CAPACITY * 6 / 10) {
        moveTo(0, in(1).get(0));
      }
    }

    @Override
    Entry victim(long wanted) {
      return in(in(0).isEmpty() ? 1 : 0).get(0);
    }
  }

  private static final class LruThold extends NaiveCache {
    @Override
    boolean admits(Entry newcomer) {
      return newcomer.size <= 5000;
    }

    @Override
    Entry victim(long wanted) {
      return held.get(0);
    }
  }

  private static class LruMin extends NaiveCache {
    @Override
    Entry victim(long wanted) {
      for (double threshold = (double) wanted; ; threshold /= 2) {
        for (Entry entry : held) {
          if ((double) entry.size >= threshold) {
            return entry;
          }
        }
      }
    }
  }

  private static final class LruAdaptive extends LruMin {
    private double latestThreshold = CAPACITY;

    @Override
    boolean admits(Entry newcomer) {
      return bytes(held) + newcomer.size <= CAPACITY || (double) newcomer.size <= latestThreshold;
    }

    @Override
    void store(Entry newcomer) {
      boolean full = bytes(held) + newcomer.size > CAPACITY;
      super.store(newcomer);
      for (double threshold = CAPACITY; full && threshold > 0.5; threshold /= 2) {
        for (Entry entry : List.copyOf(held)) {
          if ((double) entry.size >= threshold && bytes(held) > CAPACITY * 9 / 10) {
            held.remove(entry);
            latestThreshold = threshold;
          }
        }
      }
    }
  }

  private static final class S3Fifo extends NaiveCache {
    private final List<Entry> ghosts = new ArrayList<>();

    @Override
    void hit(Entry entry) {
      entry.f = Math.min(entry.f, 4);
    }

    @Override
    void store(Entry newcomer) {
      super.store(newcomer);
      for (Entry ghost : ghosts) {
        if (ghost.id == newcomer.id) {
          // Its place in the ghost queue stays taken.
          ghost.id = -1;
          newcomer.segment = 1;
        }
      }
    }

    @Override
    Entry victim(long wanted) {
      while (bytes(in(0)) > CAPACITY / 10 || in(1).isEmpty()) {
        Entry oldest = in(0).get(0);
        if (oldest.f == 1) {
          ghosts.add(oldest);
          while (bytes(ghosts) > CAPACITY * 9 / 10) {
            ghosts.remove(0);
          }
          return oldest;
        }
        oldest.f = 1;
        moveTo(1, oldest);
      }
      while (in(1).get(0).f > 1) {
        in(1).get(0).f--;
        moveTo(1, in(1).get(0));
      }
      return in(1).get(0);
    }
  }

  /** Segment 0 is the window, 1 probation and 2 protection. */
  private static final class Belady extends NaiveCache {
    private final int sizeExponent;

    Belady(int sizeExponent) {
      this.sizeExponent = sizeExponent;
    }

    @Override
    void store(Entry newcomer) {
      held.add(newcomer);
      while (bytes(held) > CAPACITY) {
        held.remove(victim(0));
      }
    }

    @Override
    Entry victim(long wanted) {
      return smallest(e -> Math.pow((double) e.size, sizeExponent) * (double) (now - e.next));
    }
  }
}
