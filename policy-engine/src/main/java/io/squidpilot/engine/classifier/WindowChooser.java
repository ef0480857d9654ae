package io.squidpilot.engine.classifier;

import java.util.Arrays;

/**
 * Chooses a window in requests that holds most re-requests but not all. It can prefer the paper's
 * 30 minutes, except where those hold nearly all or none, as in a fast replay.
 */
final class WindowChooser {
  /** The share of the re-requests that a window in requests holds at least. */
  private static final double QUANTILE = 0.9;

  /** The least share on either side of a window that is taken up, and of one that is kept. */
  private static final double MIN_SHARE_TO_ADOPT = 0.1;

  private static final double MIN_SHARE_TO_KEEP = 0.05;
  private static final int MIN_GAPS = 50;
  private static final int MAX_GAPS = 100_000;

  /** Re-requests by their gap in requests: those up to 1, 2, 4 and so on. */
  private final double[] gaps = new double[Long.SIZE];

  private final boolean prefersPaper;
  private double withinDefault;
  private double total;

  WindowChooser(boolean prefersPaper) {
    this.prefersPaper = prefersPaper;
  }

  void add(long gapMillis, long gapRequests) {
    gaps[bandOf(gapRequests)]++;
    withinDefault += gapMillis <= Window.DEFAULT.length() ? 1 : 0;
    total++;
  }

  Window choose(Window current) {
    if (total < MIN_GAPS) {
      return current;
    }
    double kept = Math.min(1, MAX_GAPS / total);
    Arrays.setAll(gaps, band -> gaps[band] * kept);
    withinDefault *= kept;
    total *= kept;
    double minority = Math.min(withinDefault, total - withinDefault) / total;
    if (prefersPaper
        && minority >= (current.inRequests() ? MIN_SHARE_TO_ADOPT : MIN_SHARE_TO_KEEP)) {
      return Window.DEFAULT;
    }
    int band = 0;
    for (double within = gaps[0]; within < QUANTILE * total; within += gaps[band]) {
      band++;
    }
    // A change of window costs the examples gathered so far.
    boolean near = current.inRequests() && Math.abs(bandOf(current.length()) - band) <= 1;
    return near ? current : new Window(1L << band, true);
  }

  private static int bandOf(long requests) {
    return Long.SIZE - Long.numberOfLeadingZeros(Math.max(1, requests) - 1);
  }
}
