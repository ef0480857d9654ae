package io.squidpilot.engine.adaptive;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

final class Base2Test {
  @Test
  void staysWithinOnePerCentOfMath() {
    Random random = new Random(1);
    for (int i = 0; i < 10_000; i++) {
      float x = random.nextFloat(-90, 90);
      double exact = Math.pow(2, x);
      assertThat(Base2.power(x) / exact).isBetween(0.99, 1.01);
      assertThat(Base2.log((float) exact) - x).isBetween(-0.01f, 0.01f);
    }
  }

  @Test
  void powersNeitherOverflowNorVanish() {
    assertThat(Base2.power(Float.MAX_VALUE)).isEqualTo(0x1p100f);
    assertThat(Base2.power(-Float.MAX_VALUE)).isEqualTo(0x1p-100f);
  }
}
