package io.squidpilot.engine.trace;

import io.squidpilot.engine.log.LogRow;
import io.squidpilot.engine.log.Outcome;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds the miss that stored what Squid later logs as a hit. That is the latest one with the same
 * URL. Failing that, a StoreID helper or {@code strip_query_terms} has hidden the link, and it is
 * the latest of the same size with the same path, or else with the same file name.
 */
final class RecentMisses {
  /** The table forgets its older half when the younger one has this many keys. */
  private static final int GENERATION_KEYS = 1 << 19;

  /** Keeps the keys of a path, a file name and a URL apart. */
  private static final long PATH_SALT = 0x9e3779b97f4a7c15L;

  /** A request that may have stored an object. */
  static final class Miss {
    final long key;
    final int position;
    final long bytes;
    final int elapsedMillis;
    final Reply reply;
    final boolean range;
    final boolean aborted;

    /** The object, once it is known to be one. */
    int id;

    /** Whether the object has had a hit under another URL. */
    boolean shared;

    Miss(long key, int position, LogRow row, Reply reply, int id) {
      this.key = key;
      this.position = position;
      this.bytes = row.size();
      this.elapsedMillis = row.elapsedMillis();
      this.reply = reply;
      this.range = row.status() == 206;
      this.aborted = row.outcome() == Outcome.ABORTED && !row.isHit();
      this.id = id;
    }
  }

  private Long2ObjectOpenHashMap<Miss> younger = new Long2ObjectOpenHashMap<>();
  private Long2ObjectOpenHashMap<Miss> older = new Long2ObjectOpenHashMap<>();

  void add(LogRow row, Miss miss) {
    if (younger.size() >= GENERATION_KEYS) {
      Long2ObjectOpenHashMap<Miss> emptied = older;
      emptied.clear();
      older = younger;
      younger = emptied;
    }
    if (miss.id == Event.NONE && !row.hasStrippedQuery()) {
      younger.put(miss.key, miss);
    }
    if (miss.reply != Reply.TRANSIENT || row.hasStrippedQuery()) {
      if (row.hasQuery()) {
        younger.put(row.pathHash() ^ PATH_SALT, miss);
      }
      long name = row.fileNameHash();
      if (name != 0) {
        younger.put(name + PATH_SALT * sizeClass(miss.bytes), miss);
      }
    }
  }

  @Nullable Miss find(LogRow row, Reply reply, long key) {
    Miss same = row.hasStrippedQuery() ? null : get(key);
    if (same != null || (reply == Reply.TRANSIENT && !row.hasStrippedQuery())) {
      return same;
    }
    long sizeClass = sizeClass(row.size());
    Miss onPath = row.hasQuery() ? get(row.pathHash() ^ PATH_SALT) : null;
    if (onPath != null
        && (!isSized(reply)
            || !isSized(onPath.reply)
            || Math.abs(sizeClass(onPath.bytes) - sizeClass) <= 1)) {
      return onPath;
    }
    long name = row.fileNameHash();
    if (name == 0 || reply == Reply.HEADERS) {
      return null;
    }
    Miss named = get(name + PATH_SALT * sizeClass);
    named = named != null ? named : get(name + PATH_SALT * (sizeClass - 1));
    return named != null ? named : get(name + PATH_SALT * (sizeClass + 1));
  }

  private @Nullable Miss get(long key) {
    Miss miss = younger.get(key);
    return miss != null ? miss : older.get(key);
  }

  private static boolean isSized(Reply reply) {
    return reply == Reply.WHOLE || reply == Reply.TRANSIENT;
  }

  /**
   * Classes are 128 bytes wide, for the headers that differ between a miss and a hit, plus 0.2 %
   * for chunking. They are the exponent and the first 9 bits of a double.
   */
  private static long sizeClass(long bytes) {
    return Double.doubleToRawLongBits((double) (bytes + 65_536)) >>> 43;
  }
}
