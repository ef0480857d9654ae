package io.squidpilot.engine.adaptive;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.cache.Revalidation;
import io.squidpilot.engine.state.IdList;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.function.IntConsumer;
import java.util.stream.Stream;

/**
 * Tells what Squid's own policies would hold at this cache's size, in fixed memory.
 *
 * <p>They follow a sample of the objects. One that is sampled with the chance p stands for 1/p, and
 * takes that many times its room. The chance grows with the size, since a few large objects decide
 * the bytes saved, and its floor is halved whenever the slots run out.
 */
final class Rivals {
  static final int COUNT = Rival.Rule.values().length;

  private static final int SLOTS = 2048;

  /** An object of one such part of the cache is always sampled. */
  private static final int PARTS = 256;

  private final CacheView cache;
  private final Int2IntOpenHashMap slots = new Int2IntOpenHashMap(2 * SLOTS);
  private final IntArrayList freeSlots = new IntArrayList(SLOTS);
  private final int[] ids = new int[SLOTS];
  private final long[] sizes = new long[SLOTS];
  private final float[] weights = new float[SLOTS];
  private final IntConsumer releaseIfUnheld = this::releaseIfUnheld;
  private Rival[] rivals = {};
  private float floor;

  Rivals(CacheView cache) {
    this.cache = cache;
    slots.defaultReturnValue(IdList.NONE);
    startOver();
  }

  /** Whether all have filled, so that their hits can be compared with a warm cache's. */
  boolean areWarm() {
    for (Rival rival : rivals) {
      if (!rival.hasFilled()) {
        return false;
      }
    }
    return true;
  }

  /**
   * Follows a request, and notes which rivals held the object. Returns the number of objects that
   * it stands for, or 0 if it is not in the sample.
   */
  float follow(Request request, boolean[] held) {
    if (floor < 1 && slots.size() < SLOTS / 16) {
      startOver(); // The cache has far fewer objects than it had, and the sample is too thin.
    }
    if (request.revalidation == Revalidation.REPLACED) {
      forget(request.id);
    }
    int slot = slots.get(request.id);
    if (slot == IdList.NONE && (slot = enlist(request)) == IdList.NONE) {
      return 0;
    }
    long room = roomOf(slot);
    for (int i = 0; i < COUNT; i++) {
      Rival rival = rivals[i];
      held[i] = rival.holds(slot);
      if (held[i]) {
        rival.touch(slot, sizes[slot], cache.now());
      } else if (room <= cache.capacity()) {
        rival.evictDownTo(cache.capacity() - room, releaseIfUnheld);
        rival.add(slot, sizes[slot], cache.now());
        rival.charge(slot, room);
      }
    }
    releaseIfUnheld(slot);
    return weights[slot];
  }

  void forget(int id) {
    int slot = slots.get(id);
    if (slot != IdList.NONE) {
      for (Rival rival : rivals) {
        if (rival.holds(slot)) {
          rival.remove(slot);
        }
      }
      releaseIfUnheld(slot);
    }
  }

  private int enlist(Request request) {
    if (!request.storable
        || request.size > cache.capacity()
        || !isSampled(request.id, request.size)) {
      return IdList.NONE;
    }
    if (freeSlots.isEmpty()) {
      thin();
      return enlist(request);
    }
    int slot = freeSlots.popInt();
    slots.put(request.id, slot);
    ids[slot] = request.id;
    sizes[slot] = request.size;
    weights[slot] = 1 / chance(request.size);
    return slot;
  }

  /** Every slot is in use. */
  private void thin() {
    floor /= 2;
    for (int slot = 0; slot < SLOTS; slot++) {
      if (!isSampled(ids[slot], sizes[slot])) {
        forget(ids[slot]);
        continue;
      }
      weights[slot] = 1 / chance(sizes[slot]);
      for (Rival rival : rivals) {
        if (rival.holds(slot)) {
          rival.charge(slot, roomOf(slot));
        }
      }
    }
    for (Rival rival : rivals) {
      rival.evictDownTo(cache.capacity(), releaseIfUnheld);
    }
  }

  private void startOver() {
    floor = 1;
    slots.clear();
    freeSlots.clear();
    for (int slot = 0; slot < SLOTS; slot++) {
      freeSlots.add(slot);
    }
    rivals = Stream.of(Rival.Rule.values()).map(r -> new Rival(r, SLOTS)).toArray(Rival[]::new);
  }

  private void releaseIfUnheld(int slot) {
    for (Rival rival : rivals) {
      if (rival.holds(slot)) {
        return;
      }
    }
    slots.remove(ids[slot]);
    freeSlots.add(slot);
  }

  private long roomOf(int slot) {
    return (long) ((double) sizes[slot] * weights[slot]);
  }

  private boolean isSampled(int id, long size) {
    return (HashCommon.murmurHash3(~id) >>> 1) <= chance(size) * 0x1p31f;
  }

  private float chance(long size) {
    return Base2.least(1, floor + PARTS * (float) size / cache.capacity());
  }
}
