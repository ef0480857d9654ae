package io.squidpilot.harness.rig;

import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Seeded web traffic, as paths of an {@link Origin}: Zipf popularity that drifts, sizes with a
 * heavy tail, and a stream of objects that are asked for only once.
 */
public final class Workload implements Supplier<String> {
  private static final double ZIPF_SLOPE = 0.8;
  private static final double ONE_TIMER_SHARE = 0.25;
  private static final int REQUESTS_PER_NEWCOMER = 20;
  private static final double MEDIAN_BYTES = 8000;
  private static final double SIZE_SIGMA = 1.3;
  private static final int MAX_BYTES = 1 << 20;

  private final Random random;
  private final long seed;
  private final int[] objectAtRank;
  private int nextObject;
  private long requests;

  public Workload(int popularObjects, long seed) {
    this.seed = seed;
    this.random = new Random(seed);
    this.objectAtRank = IntStream.range(0, popularObjects).toArray();
    this.nextObject = popularObjects;
  }

  @Override
  public String get() {
    if (++requests % REQUESTS_PER_NEWCOMER == 0) {
      objectAtRank[random.nextInt(1 + random.nextInt(objectAtRank.length))] = nextObject++;
    }
    int object = random.nextDouble() < ONE_TIMER_SHARE ? nextObject++ : objectAtRank[zipfRank()];
    double size =
        MEDIAN_BYTES * Math.exp(SIZE_SIGMA * new SplittableRandom(seed + object).nextGaussian());
    return "/" + (1 + Math.min(MAX_BYTES, (int) size)) + "/object-" + object;
  }

  /** Inverts the distribution's continuous form. */
  private int zipfRank() {
    double exponent = 1 - ZIPF_SLOPE;
    double top = Math.pow(objectAtRank.length + 1, exponent) - 1;
    return Math.min(
        objectAtRank.length - 1, (int) Math.pow(1 + random.nextDouble() * top, 1 / exponent) - 1);
  }
}
