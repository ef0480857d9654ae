package io.squidpilot.cli.operate;

import io.squidpilot.cli.terminal.TextTable;
import io.squidpilot.service.admin.Status;

/** The rows of the status that compare Squid's results with the shadow caches'. */
final class ShadowText {
  private ShadowText() {}

  static void addRows(Status status, TextTable table) {}
}
