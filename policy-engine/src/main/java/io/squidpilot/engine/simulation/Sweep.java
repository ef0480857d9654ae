package io.squidpilot.engine.simulation;

import io.squidpilot.engine.cache.Cache;

/**
 * How Squid evicts from a ufs, aufs or diskd directory. Once a second it removes a limited number
 * of objects, down to the low mark. In between the directory grows, and above its size Squid stores
 * nothing.
 *
 * @param requestsPerSecond the pace of the replay, or 0 for that of the log
 */
public record Sweep(double lowPercent, double highPercent, double requestsPerSecond) {
  private static final int MIN_VICTIMS = 20;
  private static final int MORE_VICTIMS_AT_HIGH_MARK = 300;

  /** Runs one sweep, and returns whether there is more to do. */
  boolean run(Cache cache) {
    double low = cache.capacity() * lowPercent / 100;
    double gap = cache.capacity() * (highPercent - lowPercent) / 100;
    double urgency = gap > 0 ? (cache.usedBytes() - low) / gap : 1;
    for (int left = (int) (MIN_VICTIMS + MORE_VICTIMS_AT_HIGH_MARK * urgency);
        left > 0 && cache.usedBytes() > low;
        left--) {
      cache.evict(1);
    }
    return cache.usedBytes() > low;
  }
}
