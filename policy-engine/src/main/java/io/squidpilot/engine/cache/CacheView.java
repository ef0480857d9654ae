package io.squidpilot.engine.cache;

import io.squidpilot.engine.state.Columns;
import java.util.concurrent.Executor;

/** What a policy may know about its cache. */
public interface CacheView {
  /** The bytes that may be held. In the service this can change. */
  long capacity();

  long usedBytes();

  int objectCount();

  boolean holds(int id);

  /** The size that an object last entered with. */
  long size(int id);

  /** The number of requests so far, the current one included. */
  long now();

  /** The clock at an object's latest request or entry, or 0 if none is known. */
  long lastRequest(int id);

  /** Whether the store would evict at random if it were left to itself, as Squid's rock does. */
  default boolean evictsAtRandom() {
    return false;
  }

  /** Where a policy declares its state, while it is constructed. */
  Columns columns();

  /** Runs slow work: on another thread in the service, at once in the simulator. */
  Executor background();
}
