package io.squidpilot.engine.trace;

import io.squidpilot.engine.log.LogRow;
import io.squidpilot.engine.log.Outcome;

/** What a logged reply shows of an object. */
enum Reply {
  /** All of it, with a status that may be stored. */
  WHOLE,
  /** A range, or a transfer that ended early. */
  PART,
  /** No body: a 304, or the answer to a HEAD. */
  HEADERS,
  /** An error or a redirect, which Squid stores only for a while, or if the origin says so. */
  TRANSIENT,
  /** Nothing that Squid ever stores. */
  NOTHING;

  static Reply of(LogRow row) {
    if (!(row.isGet() || row.isHead()) || row.status() < 200) {
      return NOTHING;
    }
    if (row.status() == 304 || (row.isHead() && row.status() == 200)) {
      return HEADERS;
    }
    if (row.size() == 0) {
      return NOTHING;
    }
    if (Rules.isStorable(row)) {
      return row.outcome() == Outcome.ABORTED ? PART : WHOLE;
    }
    return row.status() == 206 ? PART : TRANSIENT;
  }
}
