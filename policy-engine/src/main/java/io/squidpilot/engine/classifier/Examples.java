package io.squidpilot.engine.classifier;

import java.util.Arrays;

/** Labelled requests, a column for each feature. Once full, a new one replaces the oldest. */
final class Examples {
  private final float[][] columns;
  private final boolean[] labels;
  private long added;

  Examples(int capacity) {
    this.columns = new float[Feature.ALL.size()][capacity];
    this.labels = new boolean[capacity];
  }

  void add(float[] features, boolean label) {
    int slot = (int) (added++ % labels.length);
    for (int i = 0; i < columns.length; i++) {
      columns[i][slot] = features[i];
    }
    labels[slot] = label;
  }

  int size() {
    return (int) Math.min(added, labels.length);
  }

  void clear() {
    added = 0;
  }

  /** A copy of a feature's values. */
  float[] column(Feature feature) {
    return Arrays.copyOf(columns[feature.index()], size());
  }

  /** A copy of the labels. */
  boolean[] labels() {
    return Arrays.copyOf(labels, size());
  }

  /** A copy for another thread. */
  Examples copy() {
    Examples copy = new Examples(size());
    for (int i = 0; i < columns.length; i++) {
      System.arraycopy(columns[i], 0, copy.columns[i], 0, size());
    }
    System.arraycopy(labels, 0, copy.labels, 0, size());
    copy.added = size();
    return copy;
  }
}
