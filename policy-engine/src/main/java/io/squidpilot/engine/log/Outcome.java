package io.squidpilot.engine.log;

import java.util.Arrays;
import java.util.Locale;

/** What Squid's result tag says became of a request. */
public enum Outcome {
  /** The log has no result tags. */
  UNKNOWN,
  /** Served from the cache, perhaps after a revalidation. */
  HIT,
  /** Fetched from the origin. Any tag that is not known means this. */
  MISS,
  /** Fetched again, because the stored copy had changed or the client refused it. */
  MODIFIED,
  /** Ended before the whole reply was sent. */
  ABORTED,
  /** Answered by Squid itself: a denial, a redirect, a malformed request or an ICP query. */
  DENIED,
  TUNNEL;

  static Outcome ofTag(String text) {
    String tag = text.toUpperCase(Locale.ROOT);
    if (tag.isEmpty() || tag.equals("-")) {
      return UNKNOWN;
    }
    if (containsAny(tag, "DENIED", "REDIRECT", "NONE", "UDP_", "ICP_")) {
      return DENIED;
    }
    if (tag.contains("TUNNEL")) {
      return TUNNEL;
    }
    if (containsAny(tag, "ABORTED", "TIMEDOUT")) {
      return ABORTED;
    }
    if (containsAny(tag, "REFRESH_MODIFIED", "REFRESH_MISS")) {
      return MODIFIED;
    }
    return containsAny(tag, "HIT", "UNMODIFIED", "FAIL_OLD") ? HIT : MISS;
  }

  private static boolean containsAny(String tag, String... parts) {
    return Arrays.stream(parts).anyMatch(tag::contains);
  }
}
