package io.squidpilot.engine.classifier;

import java.util.Arrays;
import java.util.List;

/** The classifier proper: the chosen attributes, best first, over the same examples. Immutable. */
public final class NaiveBayes {
  private final List<Attribute> attributes;
  private final int no;
  private final int yes;
  private final double priorLogOdds;

  NaiveBayes(List<Attribute> attributes) {
    this.attributes = List.copyOf(attributes);
    this.no = Arrays.stream(attributes.get(0).no).sum();
    this.yes = Arrays.stream(attributes.get(0).yes).sum();
    this.priorLogOdds = Math.log((yes + 1.0) / (no + 1.0));
  }

  public List<Attribute> attributes() {
    return attributes;
  }

  /** The number of examples that it was trained on. */
  public int examples() {
    return no + yes;
  }

  double priorLogOdds() {
    return priorLogOdds;
  }

  /**
   * The probability that a request with these features is followed by another within the window.
   */
  double probability(float[] features) {
    double logOdds = priorLogOdds;
    for (int i = 0; i < attributes.size(); i++) {
      logOdds += attributes.get(i).logOdds(features);
    }
    return 1 / (1 + Math.exp(-logOdds));
  }
}
