package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Policy;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.state.ByteColumn;
import io.squidpilot.engine.state.IntColumn;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Least Hit Density (Beckmann, Chen and Cidon, 2018): evicts, of a random sample, the object with
 * the fewest hits expected for the room and time that it will still take.
 *
 * <p>It counts at what ages objects were hit and evicted, in classes by the age at their last hit.
 * Ages are in logarithmic bands here, which spares the paper's tuning of their width.
 */
final class LhdPolicy implements Policy {
  private static final Parameter<Measure> GOAL =
      Parameter.choice("goal", Measure.HITS, "hits, or bytes to leave the size out");

  static final PolicyType TYPE =
      PolicyType.online(
          "lhd",
          "Least hit density: learns from the ages at which objects were hit and evicted.",
          LhdPolicy::new,
          GOAL);

  private static final int SAMPLE = 64;
  private static final int CLASSES = 16;
  private static final int BANDS_PER_DOUBLING = 4;
  private static final int BANDS = 30 * BANDS_PER_DOUBLING;
  private static final int REQUESTS_PER_REFIT = 1024;
  private static final double KEPT_AT_REFIT = 0.995;

  /** One small object in so many is an explorer, and stays to show what comes at a great age. */
  private static final int EXPLORER_SPACING = 512;

  private static final int EXPLORER_TURNS = 16;

  private final CacheView cache;
  private final boolean bySize;
  private final ByteColumn classes;
  private final IntColumn positions;
  private final double[] hits;
  private final double[] evictions;
  private final double[] densities;
  private final IntArrayList held = new IntArrayList();
  private final SplittableRandom random = new SplittableRandom(1);

  private LhdPolicy(CacheView cache, PolicySpec spec) {
    this.cache = cache;
    this.bySize = spec.get(GOAL) == Measure.HITS;
    this.classes = cache.columns().bytes("class");
    this.positions = cache.columns().links();
    this.hits = cache.columns().totals("hit_ages", CLASSES * BANDS);
    this.evictions = cache.columns().totals("eviction_ages", CLASSES * BANDS);
    this.densities = cache.columns().totals("hit_densities", CLASSES * BANDS);
  }

  @Override
  public void onMiss(Request request) {
    refitIfDue();
  }

  @Override
  public void onInsert(Request request) {
    classes.set(request.id, (byte) 0);
    onRestore(request.id);
  }

  @Override
  public void onHit(Request request) {
    int band = bandOf(cache.now() - request.previous);
    hits[classes.get(request.id) * BANDS + band]++;
    classes.set(request.id, (byte) (1 + band * (CLASSES - 1) / BANDS));
    refitIfDue();
  }

  @Override
  public int evict(long wanted) {
    int victim = held.getInt(0);
    double least = Double.POSITIVE_INFINITY;
    for (int i = 0; i < Math.min(SAMPLE, held.size()); i++) {
      int id = held.getInt(held.size() <= SAMPLE ? i : random.nextInt(held.size()));
      double rank = rank(id);
      if (rank < least && !isExploring(id)) {
        victim = id;
        least = rank;
      }
    }
    evictions[cellOf(victim)]++;
    onRemove(victim);
    return victim;
  }

  @Override
  public void onRemove(int id) {
    int last = held.popInt();
    if (last != id) {
      held.set(positions.get(id), last);
      positions.set(last, positions.get(id));
    }
  }

  @Override
  public void onRestore(int id) {
    positions.set(id, held.size());
    held.add(id);
  }

  @Override
  public double rank(int id) {
    return density(id) / (bySize ? (double) cache.size(id) : 1);
  }

  @Override
  public List<Term> explain(int id) {
    return List.of(
        new Term("requests since its last use", (double) age(id)),
        new Term("hits expected in a million requests", 1e6 * density(id)));
  }

  /** Where nothing is known, the younger object is the better one. */
  private double density(int id) {
    return densities[cellOf(id)] + 1e-9 / (double) (1 + age(id));
  }

  private boolean isExploring(int id) {
    return HashCommon.mix(cache.lastRequest(id)) % EXPLORER_SPACING == 0
        && age(id) < (long) EXPLORER_TURNS * held.size()
        && cache.size(id) <= cache.capacity() / 100;
  }

  private void refitIfDue() {
    if (cache.now() % REQUESTS_PER_REFIT != 0) {
      return;
    }
    for (int first = 0; first < densities.length; first += BANDS) {
      double laterHits = 0;
      double survivors = 0;
      double timeLeft = 0;
      for (int band = BANDS - 1; band >= 0; band--) {
        laterHits += hits[first + band];
        survivors += hits[first + band] + evictions[first + band];
        timeLeft += survivors * widthOf(band);
        densities[first + band] = survivors > 0 ? laterHits / timeLeft : 0;
        hits[first + band] *= KEPT_AT_REFIT;
        evictions[first + band] *= KEPT_AT_REFIT;
      }
    }
  }

  private int cellOf(int id) {
    return classes.get(id) * BANDS + bandOf(age(id));
  }

  private long age(int id) {
    return cache.now() - cache.lastRequest(id);
  }

  /** The exponent of a float and the first two bits after it grow with its logarithm. */
  private static int bandOf(long age) {
    int bits = Float.floatToRawIntBits((float) (age + 1)) - Float.floatToRawIntBits(1);
    return Math.min(BANDS - 1, bits >> 21);
  }

  private static double widthOf(int band) {
    return Math.scalb(1.0 / BANDS_PER_DOUBLING, band / BANDS_PER_DOUBLING);
  }
}
