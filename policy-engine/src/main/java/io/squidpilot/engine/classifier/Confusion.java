package io.squidpilot.engine.classifier;

import io.squidpilot.engine.text.Units;
import java.util.Arrays;

/**
 * Predictions against what came. A positive is a request whose URL came again within the window.
 */
public record Confusion(
    long trueNegatives, long falsePositives, long falseNegatives, long truePositives) {
  /** Counts predictions. */
  static final class Counter {
    private final long[] cells = new long[4];

    void add(double probability, boolean label) {
      cells[(label ? 2 : 0) + (probability > 0.5 ? 1 : 0)]++;
    }

    /** Returns the counts, and starts again. */
    Confusion take() {
      Confusion counted = new Confusion(cells[0], cells[1], cells[2], cells[3]);
      Arrays.fill(cells, 0);
      return counted;
    }
  }

  public long total() {
    return positives() + negatives();
  }

  /** The correct classification rate, in per cent as are the others. */
  public double ccr() {
    return Units.percentOf((double) (truePositives + trueNegatives), (double) total());
  }

  public double tpr() {
    return Units.percentOf((double) truePositives, (double) positives());
  }

  public double tnr() {
    return Units.percentOf((double) trueNegatives, (double) negatives());
  }

  /** The CCR of always naming the class that turned out commoner. */
  public double baseline() {
    return Units.percentOf((double) Math.max(positives(), negatives()), (double) total());
  }

  private long positives() {
    return truePositives + falseNegatives;
  }

  private long negatives() {
    return trueNegatives + falsePositives;
  }
}
