package io.squidpilot.engine.adaptive;

import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.engine.state.Columns;
import java.util.Random;
import org.junit.jupiter.api.Test;

final class HazardModelTest {
  private final HazardModel model = new HazardModel(new Columns());

  @Test
  void startsByPreferringTheRecentlyUsed() {
    assertThat(model.rate(kind(0), 100, 200)).isGreaterThan(5 * model.rate(kind(0), 1000, 2000));
  }

  @Test
  void learnsTheTrueRatesThoughMostWaitsAreCutShort() {
    double[] rates = {1 / 200.0, 1 / 5000.0};
    Random random = new Random(1);
    for (int i = 0; i < 200_000; i++) {
      float wait = (float) (random.nextExponential() / rates[i % 2]);
      float watched = random.nextFloat(500);
      model.learn(kind(i % 2), 0, Math.min(wait, watched), wait < watched);
    }

    assertThat(model.rate(kind(0), 50, 300) / rates[0]).isBetween(0.85, 1.15);
    assertThat(model.rate(kind(1), 50, 300) / rates[1]).isBetween(0.85, 1.15);
  }

  @Test
  void answersForAgesBeyondItsLastOctave() {
    model.learn(kind(0), 1e9f, 1e13f, true);

    assertThat(model.rate(kind(0), 1e13f, 2e13f)).isPositive().isLessThan(1e-8f);
  }

  private static double[] kind(int index) {
    double[] traits = new double[Traits.COUNT];
    traits[index] = 1;
    return traits;
  }
}
