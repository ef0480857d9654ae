package io.squidpilot.service.internal.control;

import static java.util.stream.Collectors.joining;

import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.admin.Choice;
import io.squidpilot.service.admin.PolicyInForce;
import io.squidpilot.service.admin.Purge;
import io.squidpilot.service.admin.Reloaded;
import io.squidpilot.service.admin.RuleList;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.catalog.Ranking;
import io.squidpilot.service.internal.steer.Pilot;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries out the commands that change something. */
public final class ChangeCommands {
  private static final Logger LOG = LoggerFactory.getLogger(ChangeCommands.class);

  private final Pilot pilot;
  private final SettingsManager rulebook;

  private ChangeCommands(Core core) {
    this.pilot = core.pilot();
    this.rulebook = core.rulebook();
  }

  /** Adds the operations to the admin socket. */
  public static void serve(Core core) {
    ChangeCommands operator = new ChangeCommands(core);
    RuleEditor rules = new RuleEditor(core.context(), core.rulebook());
    AdminServer admin = core.admin();
    admin.answer(Purge.PLAN, choice -> new PurgeJob(core.pilot(), choice).plan());
    admin.stream(Purge.RUN, operator::purge);
    admin.answer(RuleList.PINS, rules::editPins);
    admin.answer(RuleList.EXCEPTIONS, rules::editExceptions);
    admin.answer(PolicyInForce.SWITCH, operator::switchPolicy);
    admin.answer(Reloaded.RELOAD, nothing -> core.rulebook().reload().thenApply(Reloaded::new));
  }

  private CompletableFuture<Void> purge(Choice choice, Answer<Purge> answer) {
    CompletableFuture<Void> job = new PurgeJob(pilot, choice).run(answer);
    LOG.info(
        "Operator: purge {}.",
        Printable.escape(
            Stream.concat(
                    choice.urls().stream().map(Urls::withoutQuery),
                    choice.filters().stream().map(rule -> rule.toRule().toString()))
                .collect(joining(", "))));
    return job;
  }

  private CompletableFuture<PolicyInForce> switchPolicy(PolicyInForce.Switch wish) {
    if (wish.policy().isEmpty()) {
      return CompletableFuture.completedFuture(policyInForce());
    }
    PolicySpec next = Settings.parsePolicy(wish.policy());
    return rulebook
        .change("policy " + next, orders -> orders.withPolicy(next, rulebook.config()))
        .thenApply(done -> policyInForce());
  }

  private PolicyInForce policyInForce() {
    Ranking ranking = pilot.context().holdings().ranking();
    return new PolicyInForce(
        ranking.spec().toString(),
        rulebook.config().get(Settings.POLICY).toString(),
        ranking.cache().objectCount());
  }
}
