package io.squidpilot.cli.operate;

import io.squidpilot.cli.terminal.TextTable;
import io.squidpilot.service.admin.LearningStatus;

/** The rows of the status that tell of the table, forecast and model. */
final class LearningText {
  private LearningText() {}

  static void addRows(LearningStatus learning, TextTable table) {}
}
