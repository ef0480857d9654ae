package io.squidpilot.engine.table;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * A number for each 64-bit hash of a URL, by linear probing. The slots lie in many small buffers
 * that grow one at a time, so that no single allocation is large.
 */
final class UrlRows {
  static final float ABSENT = -1;

  private static final int SHARD_BITS = 8;
  private static final int FIRST_SLOTS = 4;
  private static final int SLOT_BYTES = Long.BYTES + Float.BYTES;
  private static final long FREE = 0;

  private final FrequencyTable.Memory memory;
  private final ByteBuffer[] shards = new ByteBuffer[1 << SHARD_BITS];
  private final int[] counts = new int[shards.length];
  private int size;

  UrlRows(FrequencyTable.Memory memory) {
    this.memory = memory;
    Arrays.setAll(shards, shard -> memory.take(FIRST_SLOTS * SLOT_BYTES));
  }

  int size() {
    return size;
  }

  float get(long hash) {
    ByteBuffer shard = shards[shardOf(hash)];
    int at = find(shard, keyOf(hash));
    return shard.getLong(at) == FREE ? ABSENT : shard.getFloat(at + Long.BYTES);
  }

  /** Adds a hash that is absent. */
  void add(long hash, float value) {
    int shard = shardOf(hash);
    if (++counts[shard] > slotsIn(shards[shard]) / 4 * 3) {
      shards[shard] = doubled(shards[shard]);
    }
    put(shards[shard], keyOf(hash), value);
    size++;
  }

  private ByteBuffer doubled(ByteBuffer full) {
    ByteBuffer next = memory.take(2 * full.capacity());
    for (int at = 0; at < full.capacity(); at += SLOT_BYTES) {
      if (full.getLong(at) != FREE) {
        put(next, full.getLong(at), full.getFloat(at + Long.BYTES));
      }
    }
    memory.giveBack(full);
    return next;
  }

  private static void put(ByteBuffer shard, long key, float value) {
    int at = find(shard, key);
    shard.putLong(at, key).putFloat(at + Long.BYTES, value);
  }

  /** The offset of a key's slot, or of the free one where it would go. */
  private static int find(ByteBuffer shard, long key) {
    int mask = slotsIn(shard) - 1;
    for (int slot = (int) key & mask; ; slot = (slot + 1) & mask) {
      long found = shard.getLong(slot * SLOT_BYTES);
      if (found == key || found == FREE) {
        return slot * SLOT_BYTES;
      }
    }
  }

  private static int slotsIn(ByteBuffer shard) {
    return shard.capacity() / SLOT_BYTES;
  }

  private static int shardOf(long hash) {
    return (int) (hash >>> (Long.SIZE - SHARD_BITS));
  }

  /** The shard tells the top bits, so one of them is spare to set a key apart from a free slot. */
  private static long keyOf(long hash) {
    return hash | Long.MIN_VALUE;
  }
}
