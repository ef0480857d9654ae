package io.squidpilot.engine.log;

import java.util.List;

/** Reads the lines of one format. Not thread-safe. */
interface LineParser {
  /** Fills a row that was just reset, and returns whether the range is a line of this format. */
  boolean parse(byte[] line, int from, int to, LogRow row);

  /** What this format leaves unknown, in words for the user. */
  default List<String> doubts() {
    return List.of();
  }
}
