package io.squidpilot.engine.log;

/** What Squid's result tag says became of a request. */
public enum Outcome {
  /** The log has no result tags. */
  UNKNOWN,
  /** Served from the cache, perhaps after a revalidation. */
  HIT,
  /** Fetched from the origin. Any tag that is not known means this. */
  MISS,
  /** Fetched again, because the stored copy had changed, was lost or was refused by the client. */
  MODIFIED,
  /** Ended before the whole reply was sent. {@link LogRow#isHit} tells where the rest came from. */
  ABORTED,
  /**
   * Answered by Squid itself: a denial, a redirect, a malformed request, an ICP query or a page of
   * its own.
   */
  DENIED,
  TUNNEL
}
