package io.squidpilot.engine.tune;

import java.util.Optional;

/**
 * Reads what is behind a URL that a client has asked for. Each answer is empty if it could not be
 * had, or not within the allowance. The calls may block.
 */
public interface Bodies {
  /** For a log, whose URLs are never fetched. */
  Bodies NONE = new Bodies() {};

  /** How an origin answers a request for a range. */
  enum Check {
    RANGE,
    WHOLE_BODY,
    FAILED
  }

  /** One version of a URL's body. */
  record Target(String url, String encoding, String etag, long length) {}

  /** A hash of the whole body, if Squid holds it. */
  default Optional<String> hashHeld(Target target) {
    return Optional.empty();
  }

  /** A hash of the whole body as its origin sends it now. */
  default Optional<String> hashFetched(Target target) {
    return Optional.empty();
  }

  /** A hash of a few ranges from the origin, which are the same for bodies of one length. */
  default Optional<String> hashSamples(Target target) {
    return Optional.empty();
  }

  /** Asks the origin for one byte, as the StoreID helper would before each download. */
  default Check check(Target target) {
    return Check.FAILED;
  }
}
