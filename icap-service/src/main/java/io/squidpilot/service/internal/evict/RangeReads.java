package io.squidpilot.service.internal.evict;

import it.unimi.dsi.fastutil.longs.Long2LongLinkedOpenHashMap;
import java.util.function.LongConsumer;

/**
 * The objects that clients are reading in ranges. Evicting one may cost the whole file for each
 * range.
 */
final class RangeReads {
  private static final int MAX_OBJECTS = 4096;
  private static final long PAUSE_SECONDS = 60;

  /** When each store key was last read, the earliest first. */
  private final Long2LongLinkedOpenHashMap readAt = new Long2LongLinkedOpenHashMap();

  void add(long key, long now) {
    readAt.putAndMoveToLast(key, now);
    if (readAt.size() > MAX_OBJECTS) {
      readAt.removeFirstLong();
    }
  }

  boolean contains(long key) {
    return readAt.containsKey(key);
  }

  /** Passes on the keys whose reading has ended. */
  void expire(long now, LongConsumer ended) {
    while (!readAt.isEmpty() && Math.abs(now - readAt.get(readAt.firstLongKey())) > PAUSE_SECONDS) {
      long key = readAt.firstLongKey();
      readAt.remove(key);
      ended.accept(key);
    }
  }
}
