package io.squidpilot.service.internal.commands;

import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.service.admin.PolicyInForce;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.catalog.Ranking;
import io.squidpilot.service.internal.settings.SettingsManager;
import java.util.concurrent.CompletableFuture;

/** Serves {@code squidpilot policy}. */
public record PolicySwitch(Ranking ranking, SettingsManager settings) {
  public CompletableFuture<PolicyInForce> apply(PolicyInForce.Switch wish) {
    if (wish.policy().isEmpty()) {
      return CompletableFuture.completedFuture(inForce());
    }
    PolicySpec next = Settings.parsePolicy(wish.policy());
    return settings
        .change("policy " + next, entered -> entered.withPolicy(next, settings.config()))
        .thenApply(done -> inForce());
  }

  private PolicyInForce inForce() {
    return new PolicyInForce(
        ranking.spec().toString(),
        settings.config().get(Settings.POLICY).toString(),
        ranking.cache().objectCount());
  }
}
