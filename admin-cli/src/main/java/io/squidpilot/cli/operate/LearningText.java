package io.squidpilot.cli.operate;

import io.squidpilot.cli.terminal.TextTable;
import io.squidpilot.engine.text.Units;
import io.squidpilot.service.admin.LearningStatus;
import java.time.Duration;
import java.util.Locale;

/** The rows of the status that tell of the table, model and forecast. */
final class LearningText {
  private LearningText() {}

  static void addRows(LearningStatus learning, TextTable rows) {
    if (learning.table() != null) {
      addTable(learning.table(), rows);
    }
    if (learning.renewal() != null) {
      addRenewal(learning.renewal(), rows);
    }
    if (learning.model() != null) {
      LearningStatus.Model model = learning.model();
      rows.row(
          "Model",
          "%s, loaded %s ago%s"
              .formatted(
                  model.file(),
                  duration(model.ageSeconds()),
                  model.inUse() ? "" : "; this policy does not use it"));
    }
    if (learning.learner() != null) {
      addLearner(learning.learner(), rows);
    }
  }

  private static void addTable(LearningStatus.Table table, TextTable rows) {
    String state =
        table.inUse()
            ? "expires in " + duration(table.remainingSeconds())
            : table.remainingSeconds() == 0 ? "expired" : "this policy does not use it";
    rows.row(
        "Table",
        "%s (%s), %s, loaded %s ago; %s"
            .formatted(
                table.file(),
                table.origin(),
                Units.count(table.rows(), "row"),
                duration(table.ageSeconds()),
                state));
    rows.row(
        "",
        "%s expected for its URLs, and %s came%s"
            .formatted(
                Units.count(table.expectedRequests(), "request"),
                Units.count(table.urlRequests()),
                table.prefixes() == 0
                    ? ""
                    : "; " + Units.count(table.prefixRequests()) + " under its prefixes"));
  }

  private static void addRenewal(LearningStatus.Renewal renewal, TextTable rows) {
    rows.row(
        "Mined table",
        renewal.inUse()
            ? "%s in force; the next renewal is in %s"
                .formatted(Units.count(renewal.rows(), "row"), duration(renewal.nextSeconds()))
            : "none, as this policy does not use tables");
    LearningStatus.Trial trial = renewal.latest();
    if (trial != null) {
      rows.row(
          "",
          "%s ago (trigger: %s): %s"
              .formatted(duration(trial.ageSeconds()), trial.trigger(), trial.summary()));
    }
  }

  private static void addLearner(LearningStatus.Learner learner, TextTable rows) {
    rows.row(
        "Forecast",
        "%s; size %s, made %s and %s ago (trigger: %s)"
            .formatted(
                learner.origin(),
                Units.count(learner.size()),
                duration(learner.ageSeconds()),
                Units.count(learner.ageRequests(), "request"),
                learner.trigger()));
    learner
        .outcome()
        .forEach(
            term -> rows.row("", String.format(Locale.ROOT, "%.1f %s", term.value(), term.name())));
  }

  private static String duration(long seconds) {
    return Units.duration(Duration.ofSeconds(seconds));
  }
}
