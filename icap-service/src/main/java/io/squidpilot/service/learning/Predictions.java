package io.squidpilot.service.learning;

import io.squidpilot.service.admin.LearningStatus;
import io.squidpilot.service.control.Core;

/** The operator's table and model. */
public final class Predictions {
  private final Core core;

  public Predictions(Core core) {
    this.core = core;
  }

  public LearningStatus status() {
    return new LearningStatus(
        null,
        null,
        core.context()
            .holdings()
            .ranking()
            .cache()
            .policy()
            .learning()
            .map(learning -> LearningStatus.Learner.of(learning, core.context().clock().millis()))
            .orElse(null));
  }
}
