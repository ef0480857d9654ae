package io.squidpilot.engine.policy;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class PolicySpecTest {
  @ParameterizedTest
  @CsvSource({
    "gdsf-sharp, GDSF-Sharp:delta=.90:lambda=2.0:cost=one, gdsf-sharp",
    "gdsf-sharp:lambda=3:delta=1, gdsf-sharp:delta=1.0:lambda=03, gdsf-sharp:lambda=3:delta=1",
    "slru:protected=57%, slru:protected=57.0 %, slru:protected=57%",
    "lru-k:k=3, lru-k:rp=0:k=03, lru-k:k=3",
    "lru-k:rp=1d, lru-k:rp=24 hours, lru-k:rp=86400000ms",
    "lru-k, lru-k:rp=0s, lru-k",
    "lru-thold, lru-thold:threshold=1.0%, lru-thold",
    "lru-thold:threshold=1MiB, lru-thold:threshold=1024kib, lru-thold:threshold=1048576",
    "adaptive:goal=blend, adaptive:goal=2 bytes + 2*hits, adaptive",
    "adaptive, adaptive:goal= Auto, adaptive",
    "adaptive:goal=time, adaptive:goal=7time, adaptive"
  })
  void spellingsOfOneMeaningAreEqualAndShareTheirState(String one, String other, String state) {
    PolicySpec spec = PolicySpec.parse(one);

    assertThat(PolicySpec.parse(other)).isEqualTo(spec).hasSameHashCodeAs(spec);
    assertThat(PolicySpec.parse(other).stateName()).isEqualTo(spec.stateName()).isEqualTo(state);
    assertThat(PolicySpec.parse(state).stateName()).isEqualTo(state);
  }

  @ParameterizedTest
  @CsvSource({
    "adaptive, adaptive:goal=bytes, true",
    "adaptive, adaptive:goal=hits, true",
    "adaptive:goal=blend, adaptive:goal=3hits+bytes, true",
    "lru-k, lru-k:k=3, false",
    "gdsf-sharp, gdsf-sharp:lambda=2.5, false",
    "lru-k:rp=1000, lru-k:rp=1s, false",
    "lfu, hrc, false"
  })
  void onlyGoalsDifferAndYetShareTheirState(String one, String other, boolean shared) {
    PolicySpec first = PolicySpec.parse(one);
    PolicySpec second = PolicySpec.parse(other);

    assertThat(first).isNotEqualTo(second);
    assertThat(first.stateName().equals(second.stateName())).isEqualTo(shared);
  }

  @ParameterizedTest
  @CsvSource({"gdsf-sharp:delta=.90:lambda=2.0", "adaptive:goal=bytes+hits"})
  void printsItsSettingsAsTheyWereTyped(String text) {
    assertThat(PolicySpec.parse(text)).hasToString(text);
  }
}
