package io.squidpilot.engine.simulation;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * One replay's hits, split by period and by group of objects. The difference between two replays of
 * a trace varies over these parts, which shows how much of it is luck: that of a few days, or that
 * of a few large objects.
 */
final class Spread {
  private static final int PART_BITS = 4;
  private static final int PARTS = 1 << PART_BITS;

  /** Student's t for 95 % and 15 degrees of freedom. */
  private static final double T = 2.131;

  private final long[] hitsByPeriod = new long[PARTS];
  private final long[] bytesByPeriod = new long[PARTS];
  private final long[] hitsByGroup = new long[PARTS];
  private final long[] bytesByGroup = new long[PARTS];
  private final double periodsPerRequest;

  Spread(long requests) {
    periodsPerRequest = (double) PARTS / (requests + 1);
  }

  void hit(long request, int id, long bytes) {
    int period = (int) (request * periodsPerRequest);
    int group = (id * 0x9e3779b9) >>> (Integer.SIZE - PART_BITS);
    hitsByPeriod[period]++;
    bytesByPeriod[period] += bytes;
    hitsByGroup[group]++;
    bytesByGroup[group] += bytes;
  }

  /** The 95 % margin of the difference in hits. */
  double hitMargin(Spread other) {
    return Math.max(
        margin(hitsByPeriod, other.hitsByPeriod), margin(hitsByGroup, other.hitsByGroup));
  }

  double byteMargin(Spread other) {
    return Math.max(
        margin(bytesByPeriod, other.bytesByPeriod), margin(bytesByGroup, other.bytesByGroup));
  }

  private static double margin(long[] ours, long[] theirs) {
    double[] leads =
        IntStream.range(0, PARTS).mapToDouble(i -> (double) (ours[i] - theirs[i])).toArray();
    double mean = Arrays.stream(leads).sum() / PARTS;
    double squares = Arrays.stream(leads).map(lead -> (lead - mean) * (lead - mean)).sum();
    return T * Math.sqrt(PARTS * squares / (PARTS - 1));
  }
}
