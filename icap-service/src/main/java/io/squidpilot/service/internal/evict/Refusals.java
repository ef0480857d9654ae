package io.squidpilot.service.internal.evict;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.function.LongConsumer;

/**
 * Tells a refusal of one URL, as by a site's own filter, from a refusal of all. It is of the URL if
 * that is refused twice, and Squid accepts another PURGE in between.
 */
final class Refusals {
  private static final int MAX_OBJECTS = 1024;

  /** The store keys that were refused since Squid last accepted a PURGE. */
  private final LongSet latest = new LongOpenHashSet();

  private final LongSet onSecondTry = new LongOpenHashSet();

  /** Returns whether the refusal is known to be of this object. */
  boolean onRefused(long key) {
    if (onSecondTry.remove(key)) {
      return true;
    }
    if (latest.size() < MAX_OBJECTS) {
      latest.add(key);
    }
    return false;
  }

  /** Squid has accepted a PURGE. Passes on the keys that deserve another try. */
  void onAccepted(LongConsumer retry) {
    if (!latest.isEmpty()) {
      if (onSecondTry.size() > MAX_OBJECTS) {
        onSecondTry.clear();
      }
      onSecondTry.addAll(latest);
      latest.forEach(retry);
      latest.clear();
    }
  }

  void forget(long key) {
    onSecondTry.remove(key);
  }
}
