package io.squidpilot.engine.classifier;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;

/** Cuts a quantity into intervals by Fayyad and Irani's minimum description length criterion. */
final class Discretizer {
  private static final double LN_2 = Math.log(2);

  /** A run of distinct values, by their indexes. */
  private record Range(int from, int to) {}

  private final float[] distinct;

  /** The examples of each class whose value is below each distinct one, and then all of them. */
  private final int[] noBelow;

  private final int[] yesBelow;

  private Discretizer(float[] values, boolean[] labels) {
    float[] sorted = values.clone();
    Arrays.sort(sorted);
    int count = 0;
    for (float value : sorted) {
      if (count == 0 || value != sorted[count - 1]) {
        sorted[count++] = value;
      }
    }
    this.distinct = Arrays.copyOf(sorted, count);
    this.noBelow = countBelow(values, labels, false);
    this.yesBelow = countBelow(values, labels, true);
  }

  /** The cut points in order, the coarsest kept if there would be more than {@code maxCuts}. */
  static double[] cuts(float[] values, boolean[] labels, int maxCuts) {
    return new Discretizer(values, labels).cuts(maxCuts);
  }

  /** The entropy of counts, in bits. */
  static double entropy(int... counts) {
    double total = 0;
    double sum = 0;
    for (int count : counts) {
      total += count;
      sum += timesLog(count);
    }
    return total == 0 ? 0 : (timesLog(total) - sum) / total;
  }

  private double[] cuts(int maxCuts) {
    DoubleArrayList cuts = new DoubleArrayList();
    Deque<Range> open = new ArrayDeque<>(List.of(new Range(0, distinct.length)));
    while (!open.isEmpty() && cuts.size() < maxCuts) {
      Range range = open.removeFirst();
      int cut = bestCut(range.from(), range.to());
      if (cut > range.from() && paysForItself(range.from(), cut, range.to())) {
        cuts.add(((double) distinct[cut - 1] + distinct[cut]) / 2);
        open.add(new Range(range.from(), cut));
        open.add(new Range(cut, range.to()));
      }
    }
    return cuts.doubleStream().sorted().toArray();
  }

  private int bestCut(int from, int to) {
    int best = from;
    double least = bits(from, to);
    for (int cut = from + 1; cut < to; cut++) {
      double bits = bits(from, cut) + bits(cut, to);
      if (bits < least) {
        best = cut;
        least = bits;
      }
    }
    return best;
  }

  /** The bits that a cut saves must exceed those that it takes to describe. */
  private boolean paysForItself(int from, int cut, int to) {
    double gain = bits(from, to) - bits(from, cut) - bits(cut, to);
    double examples = noBelow[to] - noBelow[from] + yesBelow[to] - yesBelow[from];
    double naming = Math.log(examples - 1) / LN_2;
    double classes = Math.log(Math.pow(3, 2) - 2) / LN_2;
    return gain
        > naming + classes - 2 * (entropyOf(from, to) - entropyOf(from, cut) - entropyOf(cut, to));
  }

  /** With two classes, the paper's k·Ent is 2·Ent: where only one is present, Ent is 0. */
  private double entropyOf(int from, int to) {
    return entropy(noBelow[to] - noBelow[from], yesBelow[to] - yesBelow[from]);
  }

  /** The entropy of a range times its examples. */
  private double bits(int from, int to) {
    double no = noBelow[to] - noBelow[from];
    double yes = yesBelow[to] - yesBelow[from];
    return timesLog(no + yes) - timesLog(no) - timesLog(yes);
  }

  private int[] countBelow(float[] values, boolean[] labels, boolean label) {
    int[] below = new int[distinct.length + 1];
    for (int i = 0; i < values.length; i++) {
      if (labels[i] == label) {
        below[Arrays.binarySearch(distinct, values[i]) + 1]++;
      }
    }
    Arrays.setAll(below, i -> i == 0 ? 0 : below[i - 1] + below[i]);
    return below;
  }

  private static double timesLog(double count) {
    return count == 0 ? 0 : count * Math.log(count) / LN_2;
  }
}
