package io.squidpilot.service.internal.prefetch;

import io.squidpilot.service.internal.gateway.Fetch;

/** A fetch that waits for its turn or is running. Its methods are called on the event loop. */
interface FetchJob {
  Fetch target();

  /** Higher goes first. */
  double priority();

  /** Once this is false the fetch is dropped without a further call, even if it is running. */
  boolean isWanted();

  /** Its turn has come. Returns whether to go ahead. */
  boolean begin();

  void end(Fetch.Result result);
}
