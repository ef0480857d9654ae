package io.squidpilot.engine.classifier;

import java.util.Arrays;
import java.util.stream.IntStream;

/** A feature in bins, with the examples of each class that fell into each. Immutable. */
public final class Attribute {
  final double[] cuts;
  final int[] no;
  final int[] yes;

  private final Feature feature;
  private final double[] logOdds;

  Attribute(Feature feature, double[] cuts, int[] no, int[] yes) {
    this.feature = feature;
    this.cuts = cuts;
    this.no = no;
    this.yes = yes;
    double allNo = Arrays.stream(no).asLongStream().sum() + (double) no.length;
    double allYes = Arrays.stream(yes).asLongStream().sum() + (double) yes.length;
    this.logOdds = new double[no.length];
    Arrays.setAll(logOdds, bin -> Math.log((yes[bin] + 1.0) / allYes / ((no[bin] + 1.0) / allNo)));
  }

  static int binCount(Feature feature, double[] cuts) {
    return feature.categories() > 0 ? feature.categories() : cuts.length + 1;
  }

  /** A value on a cut belongs to the bin below it. */
  static int binOf(Feature feature, double[] cuts, float value) {
    if (feature.categories() > 0) {
      return (int) value;
    }
    int found = Arrays.binarySearch(cuts, value);
    return found < 0 ? -found - 1 : found;
  }

  public Feature feature() {
    return feature;
  }

  public int bins() {
    return no.length;
  }

  /** How much the feature tells of the class, from 0 to 1. */
  public double symmetricalUncertainty() {
    double ofClass = Discretizer.entropy(Arrays.stream(no).sum(), Arrays.stream(yes).sum());
    double ofBins =
        Discretizer.entropy(IntStream.range(0, bins()).map(bin -> no[bin] + yes[bin]).toArray());
    double joint =
        Discretizer.entropy(IntStream.concat(Arrays.stream(no), Arrays.stream(yes)).toArray());
    return ofClass + ofBins == 0 ? 0 : Math.max(0, 2 * (1 - joint / (ofClass + ofBins)));
  }

  /** What a bin adds to the log odds of a re-request, with Laplace's correction. */
  double logOdds(int bin) {
    return logOdds[bin];
  }

  /** A value that is missing, as NaN, is no evidence either way. */
  double logOdds(float[] features) {
    float value = features[feature.index()];
    return Float.isNaN(value) ? 0 : logOdds[binOf(feature, cuts, value)];
  }
}
