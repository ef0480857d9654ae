package io.squidpilot.engine.prefetch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class FormulasTest {
  @ParameterizedTest
  @CsvSource({
    "PRINTED, 10, 500, 0.5",
    "PRINTED, 30, 50, 0.795167",
    "PRINTED, 5, 200, 0.025",
    "PRINTED, 1, 100, 0.936549",
    "PRINTED, 0, 100, 0",
    "PERSONAL, 1, 100, 0.063451",
    "PERSONAL, 5, 200, 0.025",
    "PERSONAL, 30, 50, 0.795167",
    "GROUP, 30, 50, 0"
  })
  void beta(Blend blend, double clientVisits, double groupVisits, double beta) {
    assertThat(blend.beta(clientVisits, groupVisits)).isCloseTo(beta, within(1e-6));
  }

  @ParameterizedTest
  @CsvSource({
    "0.4, 0, 0, 500, 0.714286",
    "0.4, 0, 0, 99, 0.571429",
    "0.4, 0, 0, 100, 0.642857",
    "0.4, 0, 0, 300, 0.642857",
    "0.4, 0, 0, 1000, 0.785714",
    "0.4, 0, 0, 1001, 0.857143",
    "0.4, 0, 1, 500, 0.785714",
    "0.4, 0.5, 0, 500, 0.692308",
    "0.4, 0.9, 0, 500, 0.902439",
    "1, 0, 0, 500, 0.5",
    "0.4, 7, 7, 2000, 0.99",
    "0, 1, 0, 500, 0.99"
  })
  void threshold(double k, double link, double load, long responseMillis, double expected) {
    assertThat(new Threshold(k, link, load).forOrigin(responseMillis))
        .isCloseTo(expected, within(1e-6));
  }
}
