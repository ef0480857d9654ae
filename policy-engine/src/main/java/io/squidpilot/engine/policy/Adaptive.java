package io.squidpilot.engine.policy;

import io.squidpilot.engine.adaptive.AdaptivePolicy;
import io.squidpilot.engine.adaptive.Goal;

/** The registry's entry for {@link AdaptivePolicy}. */
final class Adaptive {
  private static final Parameter<Goal> GOAL =
      new Parameter<>(
          "goal",
          "auto",
          "what to save: hits, bytes, time, a blend such as 3hits+bytes, or auto for both hits and"
              + " bytes",
          Goal::parse,
          Goal::inLowestTerms);

  static final PolicyType TYPE =
      PolicyType.online(
          "adaptive",
          "Learns how soon objects are requested again, and keeps those that save most per byte.",
          (cache, spec) -> new AdaptivePolicy(cache, spec.get(GOAL)),
          GOAL);

  private Adaptive() {}
}
