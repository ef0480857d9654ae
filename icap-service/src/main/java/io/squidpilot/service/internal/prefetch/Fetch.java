package io.squidpilot.service.internal.prefetch;

/** One GET that we want Squid to make. Its methods are called on the event loop. */
interface Fetch {
  /**
   * What to ask for.
   *
   * @param headers a {@link FetchSecret} and the lines that select a variant, each with its CRLF
   * @param maxBytes a larger body is abandoned
   */
  record Target(int worker, String url, String headers, long maxBytes) {}

  /**
   * How a fetch ended.
   *
   * @param status the HTTP status, or 0 if there was no answer
   * @param fault why no whole body with status 200 was read, or ""
   */
  record Result(int status, long bytes, String fault, boolean tooLarge) {
    boolean isComplete() {
      return fault.isEmpty();
    }

    /** Whether the fault is the origin's as a whole, and not this URL's. */
    boolean originFailed() {
      return !isComplete() && !tooLarge && (status <= 200 || status == 429 || status >= 500);
    }
  }

  Target target();

  /** Higher goes first. */
  double priority();

  /** Once this is false the fetch is dropped without a further call, even if it is running. */
  boolean isWanted();

  /** Its turn has come. Returns whether to go ahead. */
  boolean begin();

  void end(Result result);
}
