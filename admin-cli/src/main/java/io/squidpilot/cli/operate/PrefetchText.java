package io.squidpilot.cli.operate;

import io.squidpilot.cli.terminal.TextTable;
import io.squidpilot.service.admin.PrefetchStatus;

/** The rows of the status that tell of prefetching. */
final class PrefetchText {
  private PrefetchText() {}

  static void addRows(PrefetchStatus prefetch, TextTable table) {}
}
