package io.squidpilot.engine.shadow;

import java.util.Arrays;

/**
 * A sum over sampled objects. The objects fall into groups by their keys, and the spread between
 * the groups tells how much another sample might have differed.
 */
final class SampledSum {
  private static final int GROUPS = 32;

  private final long[] groups = new long[GROUPS];

  /** Adds an amount that is already scaled up to all of the traffic. */
  void add(long key, long amount) {
    groups[(int) key & (GROUPS - 1)] += amount;
  }

  void reset() {
    Arrays.fill(groups, 0);
  }

  /** The sum, when one object in {@code weight} is sampled. */
  Estimate estimate(long weight) {
    long sum = Arrays.stream(groups).sum();
    double mean = (double) sum / GROUPS;
    double squares = Arrays.stream(groups).mapToDouble(group -> Math.pow(group - mean, 2)).sum();
    double variance = squares * GROUPS / (GROUPS - 1) * (1 - 1.0 / weight);
    return new Estimate(sum, 2 * Math.sqrt(variance));
  }
}
