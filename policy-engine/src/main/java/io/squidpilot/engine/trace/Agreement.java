package io.squidpilot.engine.trace;

import java.util.List;

/**
 * The hits that Squid logged beside those of a cache with unlimited room, over the whole log. The
 * names are those of the JSON output.
 *
 * @param causes what makes the two differ, or is guessed, largest first
 */
public record Agreement(Share logged, Share unlimited, List<Difference> causes) {
  /** A difference of fewer points is not worth a word. */
  private static final double NOTABLE_POINTS = 5;

  /** A part of the traffic. */
  public record Share(double requestPercent, double bytePercent) {
    public double larger() {
      return Math.max(requestPercent, bytePercent);
    }
  }

  /** The traffic that one cause concerns. */
  public record Difference(Cause cause, Share share) {}

  /** Why the replay and the log differ on a request. */
  public enum Cause {
    /** Squid had a hit on an object that the log does not show it fetching. */
    NOT_SEEN_FETCHED,
    /** Squid had a hit that the rules do not allow. */
    RULES,
    /** The replay leaves the request out. */
    LEFT_OUT,
    /** Squid missed, as it did on every request. */
    NO_HITS,
    /** Squid missed while it was still fetching the object for another client. */
    SIMULTANEOUS,
    /** Squid missed on an object that is larger than any on which it had a hit. */
    TOO_LARGE,
    /** Squid missed again soon, on an object on which it never had a hit. */
    NOT_STORED,
    /** Squid missed on an object that it may have held before. */
    EVICTED_OR_EXPIRED,
    /** No difference: both have a hit, but on an object whose size is only a lower bound. */
    SIZE_UNKNOWN
  }

  /** Whether the totals are notably apart, or only agree because two errors cancel out. */
  public boolean disagrees() {
    return Math.abs(logged.requestPercent - unlimited.requestPercent) >= NOTABLE_POINTS
        || Math.abs(logged.bytePercent - unlimited.bytePercent) >= NOTABLE_POINTS
        || isNotable(Cause.NOT_SEEN_FETCHED);
  }

  public boolean isNotable(Cause cause) {
    return causes.stream()
        .anyMatch(one -> one.cause == cause && one.share.larger() >= NOTABLE_POINTS);
  }
}
