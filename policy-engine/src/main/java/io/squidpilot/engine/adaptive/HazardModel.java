package io.squidpilot.engine.adaptive;

import io.squidpilot.engine.state.Columns;
import java.util.Arrays;

/**
 * Learns the rate at which an object is requested again, from its {@link Traits} and its age: the
 * number of requests that the cache has served since the object's latest.
 *
 * <p>This is a piecewise-exponential survival model. The rate is constant within each octave of
 * age. Its logarithm is linear in the traits, with weights that are interpolated between knots five
 * octaves apart, plus shared weights that carry what is known to ages not yet seen. Untrained, the
 * rate rises with the recent count and falls with the age, so that a scan does not flush a new
 * cache. Training is AdaGrad on the Poisson likelihood, so that an object that has not come back
 * yet counts only for the time that it has been away.
 */
final class HazardModel {
  private static final int OCTAVES_PER_KNOT = 5;
  private static final int KNOTS = 7;
  private static final int SHARED = KNOTS;
  private static final float OLDEST = 0x1.fp29f;

  /** The logarithm of the requests expected within one octave, before training. */
  private static final float PRIOR = -3;

  private static final float PRIOR_COUNT_WEIGHT = 1.5f;

  /** The most requests expected within one octave. */
  private static final float CEILING = 8;

  private static final float STEP = 0.1f;
  private static final float SHARED_STEP = STEP / 5;
  private static final float DAMPING = 10;
  private static final float MAX_ERROR = 2;

  /** The examples in one step, which costs a square root for each weight. */
  private static final int BATCH = 16;

  /** Old gradients fade by this share at each step, so that learning never stops. */
  private static final double FORGETTING = BATCH * 1e-6;

  private final double[] weights;
  private final double[] squaredGradients;

  /** The requests expected within each whole octave, for the object at hand. */
  private final float[] expectations = new float[KNOTS * OCTAVES_PER_KNOT];

  private final float[] errors = new float[KNOTS];

  /** The sum over the examples since the last step. */
  private final double[] gradients = new double[(KNOTS + 1) * Traits.COUNT];

  private int examples;

  HazardModel(Columns columns) {
    this.weights = columns.totals("hazard_weights", (KNOTS + 1) * Traits.COUNT);
    this.squaredGradients = columns.totals("hazard_gradients", weights.length);
    weights[SHARED * Traits.COUNT + Traits.RECENT_COUNT] = PRIOR_COUNT_WEIGHT;
  }

  /**
   * The chance of a request between two ages, over the time expected to be spent waiting for it.
   */
  float rate(double[] traits, float fromAge, float toAge) {
    float from = Base2.least(fromAge + 1, OLDEST / 2);
    float to = Base2.least(toAge + 1, OLDEST);
    int first = Math.getExponent(from);
    int last = Math.getExponent(to);
    evaluateKnots(traits, first, last);
    float absent = 1;
    float chance = 0;
    float wait = 0;
    for (int octave = first; octave <= last; octave++) {
      float span = overlap(octave, from, to);
      float expected = span * hazard(octave);
      // Close to (1 - e^-x) / x: the share of the span that passes before a request comes.
      float waited = 1 / (1 + expected * (0.5f + expected * (1f / 6)));
      float returning = absent * Base2.least(1, expected * waited);
      wait += absent * span * waited;
      chance += returning;
      absent -= returning;
    }
    return chance / wait;
  }

  /** Learns that an object went unrequested between two ages, and whether a request ended that. */
  void learn(double[] traits, float fromAge, float toAge, boolean requested) {
    float from = fromAge + 1;
    float to = toAge + 1;
    if (to > OLDEST) {
      return;
    }
    int first = Math.getExponent(from);
    int last = Math.getExponent(to);
    evaluateKnots(traits, first, last);
    Arrays.fill(errors, 0);
    float total = 0;
    for (int octave = first; octave <= last; octave++) {
      float expected = Base2.least(MAX_ERROR, overlap(octave, from, to) * hazard(octave));
      float error = requested && octave == last ? expected - 1 : expected;
      errors[knotBelow(octave)] += error * (1 - pastKnot(octave));
      errors[knotBelow(octave) + 1] += error * pastKnot(octave);
      total += error;
    }
    for (int knot = knotBelow(first); knot <= knotBelow(last) + 1; knot++) {
      addGradient(knot, traits, errors[knot]);
    }
    addGradient(SHARED, traits, total);
    if (++examples % BATCH == 0) {
      descend();
    }
  }

  private void evaluateKnots(double[] traits, int firstOctave, int lastOctave) {
    float shared = PRIOR + weigh(SHARED, traits);
    float level = shared + weigh(knotBelow(firstOctave), traits);
    for (int knot = knotBelow(firstOctave); knot <= knotBelow(lastOctave); knot++) {
      float nextLevel = shared + weigh(knot + 1, traits);
      float growth = Base2.power((nextLevel - level) * (1f / OCTAVES_PER_KNOT));
      float expected = Base2.power(level);
      for (int i = 0; i < OCTAVES_PER_KNOT; i++) {
        expectations[knot * OCTAVES_PER_KNOT + i] = Base2.least(CEILING, expected);
        expected *= growth;
      }
      level = nextLevel;
    }
  }

  private float hazard(int octave) {
    return expectations[octave] * Base2.exactPower(-octave);
  }

  private float weigh(int row, double[] traits) {
    // Two sums, since each addition must wait for the one before it.
    double even = 0;
    double odd = 0;
    for (int i = 0; i < Traits.COUNT; i += 2) {
      even += weights[row * Traits.COUNT + i] * traits[i];
      odd += weights[row * Traits.COUNT + i + 1] * traits[i + 1];
    }
    return (float) (even + odd);
  }

  private void addGradient(int row, double[] traits, double error) {
    for (int i = 0; i < Traits.COUNT; i++) {
      gradients[row * Traits.COUNT + i] += error * traits[i];
    }
  }

  private void descend() {
    for (int at = 0; at < weights.length; at++) {
      double gradient = gradients[at];
      if (gradient != 0) {
        double step = at < SHARED * Traits.COUNT ? STEP : SHARED_STEP;
        squaredGradients[at] += gradient * gradient - FORGETTING * squaredGradients[at];
        weights[at] -= step * gradient / Math.sqrt(DAMPING + squaredGradients[at]);
        gradients[at] = 0;
      }
    }
  }

  private static float overlap(int octave, float from, float to) {
    float start = Base2.exactPower(octave);
    return Base2.least(to, 2 * start) - (from > start ? from : start);
  }

  private static int knotBelow(int octave) {
    return octave / OCTAVES_PER_KNOT;
  }

  private static float pastKnot(int octave) {
    return (octave % OCTAVES_PER_KNOT) * (1f / OCTAVES_PER_KNOT);
  }
}
