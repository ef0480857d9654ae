package io.squidpilot.engine.simulation;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.cache.Request;

/** Stores and evicts for one replay as Squid does by itself. See {@link Sweep}. */
final class SweptDisk {
  private final Sweep sweep;
  private final Cache cache;
  private long requests;
  private long second;

  SweptDisk(Sweep sweep, Cache cache) {
    this.sweep = sweep;
    this.cache = cache;
  }

  /** Runs the sweeps that are due before a request. */
  void advanceTo(long timeMillis) {
    double pace = sweep.requestsPerSecond();
    long now = pace > 0 ? (long) (requests++ / pace) : timeMillis / 1000;
    // A log without times gets a sweep for every request, and one whose clock is set back one more.
    long due = pace == 0 && (timeMillis == 0 || now < second - 1) ? 1 : now - second;
    if (due > 0) {
      second = now;
    }
    while (due > 0 && sweep.run(cache)) {
      due--;
    }
  }

  /** Serves a miss. */
  void store(Request request) {
    boolean room = cache.usedBytes() <= cache.capacity() && cache.admits(request);
    cache.record(request);
    if (room) {
      cache.insert(request);
    }
  }
}
