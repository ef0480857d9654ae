package io.squidpilot.engine.adaptive;

import io.squidpilot.engine.state.Columns;
import io.squidpilot.engine.state.IdHeap;
import java.util.function.IntConsumer;

/**
 * One of Squid's own policies at work on the sample of {@link Rivals}, whose slots name the
 * objects.
 *
 * <p>A hit only ever raises a key, so the heap hears of it when the object comes up for eviction.
 */
final class Rival {
  enum Rule {
    LRU,
    GDSF,
    LFUDA
  }

  private final Rule rule;
  private final IdHeap heap;

  /** Requests since the object entered, or 0 if it is not held. */
  private final int[] counts;

  private final double[] keys;
  private final long[] requestedAt;
  private final long[] queuedAt;
  private final long[] bytes;
  private double inflation;
  private long usedBytes;
  private boolean filled;

  Rival(Rule rule, int slots) {
    this.rule = rule;
    this.counts = new int[slots];
    this.keys = new double[slots];
    this.requestedAt = new long[slots];
    this.queuedAt = new long[slots];
    this.bytes = new long[slots];
    Columns positions = new Columns();
    this.heap = new IdHeap(positions, slot -> queuedAt[slot]);
    positions.ensureIds(slots);
  }

  boolean holds(int slot) {
    return counts[slot] > 0;
  }

  /** Whether it has had to evict. Until then it may be short of what a warm cache would hold. */
  boolean hasFilled() {
    return filled;
  }

  /** Counts a request for a held object. */
  void touch(int slot, long size, long now) {
    counts[slot] = Math.max(counts[slot], counts[slot] + 1);
    requestedAt[slot] = now;
    keys[slot] =
        switch (rule) {
          case LRU -> (double) now;
          case GDSF -> inflation + counts[slot] / (double) size;
          case LFUDA -> inflation + counts[slot];
        };
  }

  void add(int slot, long size, long now) {
    touch(slot, size, now);
    queuedAt[slot] = now;
    heap.add(slot, keys[slot]);
  }

  /** Sets the room that a held object takes, with those that it stands for. */
  void charge(int slot, long room) {
    usedBytes += room - bytes[slot];
    bytes[slot] = room;
  }

  void remove(int slot) {
    heap.remove(slot);
    counts[slot] = 0;
    charge(slot, 0);
  }

  void evictDownTo(long limit, IntConsumer onEviction) {
    while (usedBytes > limit) {
      int slot = heap.first();
      if (queuedAt[slot] != requestedAt[slot]) {
        queuedAt[slot] = requestedAt[slot];
        heap.update(slot, keys[slot]);
      } else {
        inflation = keys[slot];
        filled = true;
        remove(slot);
        onEviction.accept(slot);
      }
    }
  }
}
