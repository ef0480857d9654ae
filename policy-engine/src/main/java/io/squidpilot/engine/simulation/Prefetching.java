package io.squidpilot.engine.simulation;

import io.squidpilot.engine.prefetch.Blend;
import io.squidpilot.engine.prefetch.Threshold;

/**
 * How a simulation prefetches.
 *
 * @param wastePercent what unused prefetches may add to the bytes of the misses
 * @param fetchMillis how long a fetch takes where the log does not say
 */
public record Prefetching(Threshold threshold, Blend blend, double wastePercent, int fetchMillis) {
  public static final int DEFAULT_FETCH_MILLIS = 200;
}
