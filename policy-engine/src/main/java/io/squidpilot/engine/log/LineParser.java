package io.squidpilot.engine.log;

/** Reads the lines of one format. Not thread-safe. */
interface LineParser {
  /** Fills a row that was just reset, and returns whether the range is a line of this format. */
  boolean parse(byte[] line, int from, int to, LogRow row);
}
