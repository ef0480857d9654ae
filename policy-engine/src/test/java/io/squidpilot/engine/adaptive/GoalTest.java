package io.squidpilot.engine.adaptive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.squidpilot.engine.text.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

final class GoalTest {
  @ParameterizedTest
  @CsvSource({
    "auto,0,0,0",
    "hits,1,0,0",
    "bytes,0,1,0",
    "time,0,0,1",
    "blend,1,1,0",
    "3hits+bytes,3,1,0",
    "2 * time + 10 hits,10,0,2"
  })
  void readsNamesAndWeightedSums(String text, int hits, int bytes, int time) {
    assertThat(Goal.parse(text)).isEqualTo(new Goal(hits, bytes, time));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "byte",
        "hits+",
        "0hits",
        "1000hits",
        "-1hits",
        "0.5bytes",
        "3",
        "auto+hits",
        "2auto",
        "a\nb"
      })
  void refusesAnythingElseWithAnExample(String text) {
    assertThatThrownBy(() -> Goal.parse(text))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("3hits+bytes");
  }

  @Test
  void refusesAnEndlessSum() {
    assertThatThrownBy(() -> Goal.parse("hits+".repeat(1000) + "hits"))
        .hasMessageContaining("at most 100 characters");
  }
}
