package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Learning;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.classifier.LiveClassifier;
import io.squidpilot.engine.classifier.Model;
import io.squidpilot.engine.classifier.ModelUser;
import io.squidpilot.engine.state.DoubleColumn;
import io.squidpilot.engine.state.FloatColumn;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Olanrewaju et al.'s NB-AWRP-DA: the key is Pr · f / (N − R) + L, where Pr is a classifier's
 * probability that the object is requested again.
 */
final class NbAwrpDaPolicy extends AwrpPolicy implements ModelUser {
  /** As of when L is added to a key. */
  enum Aging {
    /** As printed: all keys get the same L, which changes no decision. */
    NOW(0),
    /** As the paper's text means it: a key keeps the L of the object's latest request. */
    REQUEST(1),
    /** The same with an L that rises more slowly, so that it catches only the once popular. */
    SLOW(1.0 / 32);

    /** The share of a victim's own weight by which L rises above the victim's L. */
    private final double pace;

    Aging(double pace) {
      this.pace = pace;
    }
  }

  /** How the window of a self-trained model is measured. */
  enum Clock {
    REQUESTS,
    TIME
  }

  private static final Parameter<Clock> WINDOW =
      Parameter.choice(
          "window",
          Clock.REQUESTS,
          "label by a window in requests, or by time: 30 minutes where that is of use");
  private static final Parameter<Aging> AGING =
      Parameter.choice(
          "aging",
          Aging.SLOW,
          "add L as of now (no effect), as of the latest request, or that with a slow L");

  static final PolicyType TYPE =
      PolicyType.online(
          "nb-awrp-da",
          "AWRP weighted by a naive Bayes prediction of the next request.",
          NbAwrpDaPolicy::new,
          AGING,
          WINDOW,
          IpgdsfPolicy.REFRESH);

  /** Naive Bayes is overconfident, and a weight of 0 would ignore recency altogether. */
  private static final double MIN_PROBABILITY = 0x1p-8;

  private final LiveClassifier classifier;

  /** 1 − Pr, so that an object that was never classified has Pr = 1. */
  private final FloatColumn doubts;

  private final Aging aging;
  private final double[] inflation;
  private final @Nullable DoubleColumn inflationAtRequest;

  private NbAwrpDaPolicy(CacheView cache, PolicySpec spec) {
    super(cache);
    this.classifier =
        new LiveClassifier(cache, spec.get(IpgdsfPolicy.REFRESH), spec.get(WINDOW) == Clock.TIME);
    this.doubts = cache.columns().floats("doubt");
    this.aging = spec.get(AGING);
    this.inflation = cache.columns().totals("inflation", 1);
    this.inflationAtRequest =
        aging == Aging.NOW ? null : cache.columns().doubles("inflation_at_request");
  }

  @Override
  double weight(int id) {
    return probability(id) * super.weight(id);
  }

  @Override
  void reweigh(Request request, int frequency) {
    super.reweigh(request, frequency);
    if (frequency > 1) {
      classify(request, true);
    }
    if (inflationAtRequest != null) {
      inflationAtRequest.set(request.id, inflation[0]);
    }
  }

  @Override
  public void onMiss(Request request) {
    classify(request, false);
  }

  @Override
  public int evict(long wanted) {
    int victim = super.evict(wanted);
    if (inflationAtRequest != null && classifier.hasModel()) {
      double level = inflationAtRequest.get(victim) + aging.pace * super.rank(victim);
      inflation[0] = Math.max(inflation[0], level);
    }
    return victim;
  }

  @Override
  public double rank(int id) {
    return super.rank(id) + (inflationAtRequest == null ? 0 : inflationAtRequest.get(id));
  }

  @Override
  public void install(@Nullable Model model) {
    classifier.install(model);
  }

  @Override
  public void reclassify(Request object) {
    onRemove(object.id);
    setProbability(object.id, classifier.recall(object));
    onRestore(object.id);
  }

  @Override
  public Optional<Learning> learning() {
    return Optional.of(classifier.status());
  }

  @Override
  public List<Term> explain(int id) {
    List<Term> terms = new ArrayList<>(super.explain(id));
    terms.add(new Term("probability of another request (Pr)", probability(id)));
    if (inflationAtRequest != null) {
      terms.add(
          new Term("key of the latest victim at its last use (L)", inflationAtRequest.get(id)));
    }
    return terms;
  }

  private double probability(int id) {
    return 1.0 - doubts.get(id);
  }

  private void classify(Request request, boolean hit) {
    setProbability(request.id, classifier.observe(request, hit));
  }

  private void setProbability(int id, double probability) {
    doubts.set(id, (float) (1 - Math.max(MIN_PROBABILITY, probability)));
  }
}
