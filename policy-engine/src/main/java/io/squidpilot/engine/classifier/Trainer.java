package io.squidpilot.engine.classifier;

import java.nio.ShortBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Discretises, then selects features by IWSS (incremental wrapper subset selection).
 *
 * <p>Naive Bayes is embedded: each example keeps its log odds under the features chosen so far, as
 * learned without its own fold, so that trying one more feature is a single pass.
 */
final class Trainer {
  private static final int FOLDS = 5;
  private static final int MIN_FOLDS_BETTER = 2;

  private record Candidate(Attribute attribute, ShortBuffer bins) {}

  private final boolean[] labels;

  private Trainer(boolean[] labels) {
    this.labels = labels;
  }

  /** Trains with at most {@code maxBins} intervals for each quantity. */
  static NaiveBayes train(Examples examples, int maxBins) {
    Trainer trainer = new Trainer(examples.labels());
    return trainer.select(
        Feature.ALL.stream()
            .map(feature -> trainer.discretize(feature, examples.column(feature), maxBins))
            .sorted(
                Comparator.comparingDouble(
                    candidate -> -candidate.attribute().symmetricalUncertainty()))
            .toList());
  }

  private Candidate discretize(Feature feature, float[] values, int maxBins) {
    double[] cuts =
        feature.categories() > 0 ? new double[0] : Discretizer.cuts(values, labels, maxBins - 1);
    ShortBuffer bins = ShortBuffer.allocate(values.length);
    for (float value : values) {
      bins.put((short) Attribute.binOf(feature, cuts, value));
    }
    return new Candidate(count(feature, cuts, bins, 0, 0), bins);
  }

  private NaiveBayes select(List<Candidate> ranked) {
    List<Attribute> chosen = new ArrayList<>();
    double[] logOdds = new double[labels.length];
    int[] correct = new int[FOLDS];
    for (Candidate candidate : ranked) {
      double[] tried = logOdds.clone();
      int[] nowCorrect = new int[FOLDS];
      Arrays.setAll(nowCorrect, fold -> test(candidate, fold, tried, chosen.isEmpty()));
      if (chosen.isEmpty() || improves(nowCorrect, correct)) {
        chosen.add(candidate.attribute());
        logOdds = tried;
        correct = nowCorrect;
      }
    }
    return new NaiveBayes(chosen);
  }

  /**
   * Adds a candidate to a fold's log odds, and returns how many come out right. Folds are stretches
   * of time, since neighbouring requests would give each other away.
   */
  private int test(Candidate candidate, int fold, double[] logOdds, boolean first) {
    int from = (int) ((long) labels.length * fold / FOLDS);
    int to = (int) (labels.length * (fold + 1L) / FOLDS);
    Attribute all = candidate.attribute();
    Attribute others = count(all.feature(), all.cuts, candidate.bins(), from, to);
    double prior = first ? new NaiveBayes(List.of(others)).priorLogOdds() : 0;
    int correct = 0;
    for (int i = from; i < to; i++) {
      logOdds[i] += prior + others.logOdds(candidate.bins().get(i));
      correct += (logOdds[i] > 0) == labels[i] ? 1 : 0;
    }
    return correct;
  }

  private Attribute count(
      Feature feature, double[] cuts, ShortBuffer bins, int skipFrom, int skipTo) {
    int[] no = new int[Attribute.binCount(feature, cuts)];
    int[] yes = new int[no.length];
    for (int i = 0; i < labels.length; i++) {
      if (i < skipFrom || i >= skipTo) {
        (labels[i] ? yes : no)[bins.get(i)]++;
      }
    }
    return new Attribute(feature, cuts, no, yes);
  }

  private static boolean improves(int[] after, int[] before) {
    return Arrays.stream(after).sum() > Arrays.stream(before).sum()
        && IntStream.range(0, FOLDS).filter(fold -> after[fold] > before[fold]).count()
            >= MIN_FOLDS_BETTER;
  }
}
