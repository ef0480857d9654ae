package io.squidpilot.service.internal.catalog;

import io.squidpilot.service.health.Problem;
import io.squidpilot.service.internal.runtime.Health;

/** Bounds how many absent objects are remembered: by the setting, and by what the heap can hold. */
public final class HistoryLimit {
  private static final int DEFAULT_AT_LEAST = 100_000;

  /** Downloads under way are absent objects too. */
  private static final int NEVER_BELOW = 1000;

  /** A row of the catalog and of the largest policy, with its indices and without its name. */
  private static final int ROW_BYTES = 160;

  private static final long OTHER_HEAP_BYTES = 32 << 20;

  /** The collector, listings and comparisons with the disk need the rest. */
  private static final double USABLE_SHARE = 0.6;

  private HistoryLimit() {}

  /** The limit for now. Raises a problem while the heap is what sets it. */
  public static int under(int configured, long maxHeapBytes, Catalog catalog, Health health) {
    int stored = catalog.countOnDisk();
    int rows = stored + catalog.count(State.ABSENT);

    int wanted = configured > 0 ? configured : Math.max(DEFAULT_AT_LEAST, stored);
    long bytesPerRow = ROW_BYTES + catalog.names().totalBytes() / Math.max(1, rows);
    long affordable = (long) (USABLE_SHARE * (maxHeapBytes - OTHER_HEAP_BYTES)) / bytesPerRow;
    if (affordable >= (long) stored + wanted) {
      health.clear(Problem.HEAP_SHORT);
      return wanted;
    }
    if (rows >= affordable && !health.problems().containsKey(Problem.HEAP_SHORT)) {
      long megabytes =
          (long) (((long) stored + wanted) * bytesPerRow / USABLE_SHARE + OTHER_HEAP_BYTES) >> 20;
      health.raise(
          Problem.HEAP_SHORT,
          "The heap is too small for this cache, so history is being shed. Set SQUIDPILOT_JAVA_OPTS=-Xmx%dm or more in the service's environment, and restart it."
              .formatted(Long.highestOneBit(megabytes) * 2));
    }
    return (int) Math.min(wanted, Math.max(NEVER_BELOW, affordable - stored));
  }
}
