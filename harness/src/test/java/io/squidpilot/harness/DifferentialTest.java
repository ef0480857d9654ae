package io.squidpilot.harness;

import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.harness.differential.Comparison;
import io.squidpilot.harness.differential.Route;
import io.squidpilot.harness.differential.Setting;
import io.squidpilot.harness.differential.Trial;
import io.squidpilot.harness.rig.PrivateSquid;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The pairwise part of scripts/differential. */
final class DifferentialTest {
  /** With this seed, ten trials are enough. */
  private static final long SEED = 17;

  private static final List<Trial> PAIRWISE = Trial.covering(2, SEED);

  static Stream<Arguments> trials() {
    return PAIRWISE.stream()
        .flatMap(trial -> PrivateSquid.programs().stream().map(one -> Arguments.of(one, trial)));
  }

  @ParameterizedTest
  @MethodSource("trials")
  void attachedSquidDoesNoWorse(String squid, Trial trial) {
    try (Comparison comparison = new Comparison(squid, trial)) {
      assertThat(comparison.runBriefly(PAIRWISE.indexOf(trial), lines -> lines))
          .as("%s %s", squid, trial)
          .isEmpty();
    }
  }

  @Test
  void aHookupThatAsksAboutEveryReplyIsCaught() {
    Trial trial =
        new Trial(
            Route.DIRECT,
            Trial.Disk.FULL,
            Trial.Outage.STOPPED,
            Set.of(Setting.COLLAPSED_FORWARDING));
    try (Comparison comparison = new Comparison(PrivateSquid.programs().get(0), trial)) {
      assertThat(
              comparison.runBriefly(
                  SEED, lines -> lines.replace("allow squidpilot_judged", "allow all")))
          .anyMatch(harm -> harm.contains("CUT_CHUNKS"));
    }
  }

  @Test
  void anyTwoChoicesMeetInAllTheirValues() {
    List<Function<Trial, Object>> factors =
        Stream.concat(
                Stream.<Function<Trial, Object>>of(Trial::route, Trial::disk, Trial::outage),
                Stream.of(Setting.values())
                    .<Function<Trial, Object>>map(one -> trial -> trial.settings().contains(one)))
            .toList();
    for (int i = 0; i < factors.size(); i++) {
      Function<Trial, Object> first = factors.get(i);
      for (Function<Trial, Object> second : factors.subList(i + 1, factors.size())) {
        assertThat(
                PAIRWISE.stream()
                    .map(trial -> List.of(first.apply(trial), second.apply(trial)))
                    .distinct())
            .hasSize(2 * (i == 0 ? Route.values().length : 2));
      }
    }
  }
}
