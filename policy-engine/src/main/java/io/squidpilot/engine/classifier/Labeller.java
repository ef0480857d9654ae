package io.squidpilot.engine.classifier;

import java.util.SplittableRandom;

/** Holds a bounded sample of requests until their window has passed and their labels are known. */
final class Labeller {
  private static final int CAPACITY = 4096;

  private final FeatureExtractor extractor;
  private final int[] ids = new int[CAPACITY];
  private final int[] frequencies = new int[CAPACITY];
  private final long[] times = new long[CAPACITY];
  private final double[] predictions = new double[CAPACITY];
  private final float[][] features = new float[CAPACITY][Feature.ALL.size()];
  private final SplittableRandom random = new SplittableRandom(1);
  private int oldest;
  private int size;

  Labeller(FeatureExtractor extractor) {
    this.extractor = extractor;
  }

  /**
   * Takes a request with a chance that falls as the queue fills, which suits any rate of traffic.
   *
   * @param prediction what a classifier said of it, or NaN
   */
  void offer(int id, long time, float[] values, double prediction) {
    if (random.nextInt(CAPACITY) >= size) {
      int slot = (oldest + size++) % CAPACITY;
      ids[slot] = id;
      frequencies[slot] = extractor.frequency(id);
      times[slot] = time;
      predictions[slot] = prediction;
      System.arraycopy(values, 0, features[slot], 0, values.length);
    }
  }

  /** Labels the requests whose window has passed. Call it before the extractor sees the next. */
  void release(long time, Window window, Examples examples, Confusion.Counter outcomes) {
    // The distance either way, so that a clock set back does not block the queue.
    for (; size > 0 && Math.abs(time - times[oldest]) > window.length(); size--) {
      boolean label = extractor.frequency(ids[oldest]) > frequencies[oldest];
      examples.add(features[oldest], label);
      if (!Double.isNaN(predictions[oldest])) {
        outcomes.add(predictions[oldest], label);
      }
      oldest = (oldest + 1) % CAPACITY;
    }
  }

  void clear() {
    size = 0;
  }
}
