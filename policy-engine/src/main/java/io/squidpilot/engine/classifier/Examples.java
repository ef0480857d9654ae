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

  /** A copy for another thread, of those between two positions, counted from the oldest. */
  Examples copy(int from, int to) {
    Examples copy = new Examples(to - from);
    for (int i = from; i < to; i++) {
      int slot = (int) ((added - size() + i) % labels.length);
      for (int feature = 0; feature < columns.length; feature++) {
        copy.columns[feature][i - from] = columns[feature][slot];
      }
      copy.labels[i - from] = labels[slot];
    }
    copy.added = copy.labels.length;
    return copy;
  }

  /** How a classifier does on these. */
  Confusion test(NaiveBayes classifier) {
    Confusion.Counter outcomes = new Confusion.Counter();
    float[] features = new float[columns.length];
    for (int slot = 0; slot < size(); slot++) {
      for (int feature = 0; feature < columns.length; feature++) {
        features[feature] = columns[feature][slot];
      }
      outcomes.add(classifier.probability(features), labels[slot]);
    }
    return outcomes.take();
  }
}
