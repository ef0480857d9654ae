package io.squidpilot.engine.adaptive;

import it.unimi.dsi.fastutil.HashCommon;
import java.util.Arrays;

/**
 * The objects that the model learns from: all of a few, or a sample of many.
 *
 * <p>Ids that are {@link #SLOTS} apart compete for a slot, which goes to the highest weight over a
 * fixed random number (priority sampling; Duffield, Lund and Thorup, 2007). So the few objects that
 * make up most of the bytes are watched too. Nothing here is saved: a restart counts all earlier
 * absence as learned.
 */
final class Watchlist {
  /** More examples than these objects give would cost time and teach 128 weights little. */
  static final int SLOTS = 1 << 14;

  private final int[] owners = new int[SLOTS];
  private final float[] priorities = new float[SLOTS];

  /** The tick up to which each owner's absence has been learned. */
  private final int[] learnedUntil = new int[SLOTS];

  /** The tick from which an owner's absence may be news, so that the hand need not look it up. */
  private final int[] quietUntil = new int[SLOTS];

  private int tick;

  Watchlist() {
    Arrays.setAll(owners, slot -> slot);
  }

  /** Counts a request. */
  void tick() {
    tick++;
  }

  /** The watched object that shares a slot with this one, which may be itself. */
  int ownerFor(int id) {
    return owners[slotOf(id)];
  }

  boolean deservesSlot(int id, float weight) {
    return priority(id, weight) > priorities[slotOf(id)];
  }

  /** Watches an object from now on, in place of its slot's owner. */
  void watch(int id, float weight) {
    owners[slotOf(id)] = id;
    priorities[slotOf(id)] = priority(id, weight);
    markLearned(id, 0);
  }

  /** The requests since the model last heard of a watched object. */
  long unlearned(int id) {
    return Integer.toUnsignedLong(tick - learnedUntil[slotOf(id)]);
  }

  boolean isQuiet(int slot) {
    return tick - quietUntil[slot] < 0;
  }

  /** Notes that the model is up to date, and need not hear more for so many requests. */
  void markLearned(int id, long quiet) {
    quietUntil[slotOf(id)] = tick + (int) Math.min(quiet, Integer.MAX_VALUE / 2);
    learnedUntil[slotOf(id)] = tick;
  }

  private static float priority(int id, float weight) {
    return weight / (1 + (HashCommon.murmurHash3(id + 1) >>> 1));
  }

  private static int slotOf(int id) {
    return id & (SLOTS - 1);
  }
}
