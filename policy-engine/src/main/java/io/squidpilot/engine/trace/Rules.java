package io.squidpilot.engine.trace;

import io.squidpilot.engine.log.LogRow;
import io.squidpilot.engine.log.Outcome;

/** Which rows of a log count, and which of them a cache could have served. */
public enum Rules {
  /** Patil and Pawar's: every GET with status 200 and a size is cacheable, all else is left out. */
  SIMPLE(0),
  /** Arlitt, Friedrich and Jin's: modifications and aborts are inferred from changes of size. */
  ARLITT(8),
  /** Arlitt's, except where Squid's result tags know better. */
  AUTO(8);

  private final double warmUpPercent;

  Rules(double warmUpPercent) {
    this.warmUpPercent = warmUpPercent;
  }

  /** The share of the requests that only fills the cache. */
  public double warmUpPercent() {
    return warmUpPercent;
  }

  boolean leavesOut(LogRow row) {
    return switch (this) {
      case SIMPLE -> !row.isSuccessfulGet();
      case ARLITT -> false;
      case AUTO -> row.isTunnel() || row.outcome() == Outcome.DENIED;
    };
  }

  /** Whether to believe the row's result tag. */
  boolean trusts(LogRow row) {
    return this == AUTO && row.outcome() != Outcome.UNKNOWN;
  }

  /** Whether a reply of this row's kind could be stored, if its URL is not dynamic. */
  static boolean isStorable(LogRow row) {
    return row.isGet()
        && row.size() > 0
        && switch (row.status()) {
          case 200, 203, 300, 301, 410 -> true;
          default -> false;
        };
  }

  /** Whether a storable reply counts as cacheable before Squid has logged a hit on it. */
  boolean presumesCacheable(LogRow row) {
    return this == SIMPLE || !row.isDynamic();
  }
}
