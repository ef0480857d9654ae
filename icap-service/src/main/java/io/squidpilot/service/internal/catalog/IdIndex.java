package io.squidpilot.service.internal.catalog;

import io.squidpilot.engine.state.IdList;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.function.IntToLongFunction;

/**
 * Finds ids by a 64-bit key that the caller already stores, at a third of a map's memory. It is
 * split into shards so that growing one takes no noticeable time.
 */
final class IdIndex {
  private static final int SHARD_BITS = 8;

  /** Each cell holds an id plus one, or zero. Collisions probe linearly. */
  private final int[][] shards = new int[1 << SHARD_BITS][8];

  private final int[] sizes = new int[shards.length];
  private final IntToLongFunction keyOf;

  IdIndex(IntToLongFunction keyOf) {
    this.keyOf = keyOf;
  }

  /** The id with this key, or {@link IdList#NONE}. */
  int find(long key) {
    int[] cells = shards[shardOf(key)];
    return cells[cellOf(cells, key)] - 1;
  }

  /** Adds an id whose key is not in the index. The key must not change while it is. */
  void add(int id) {
    long key = keyOf.applyAsLong(id);
    int shard = shardOf(key);
    if (++sizes[shard] > shards[shard].length * 3 / 4) {
      int[] grown = new int[2 * shards[shard].length];
      for (int cell : shards[shard]) {
        if (cell != 0) {
          grown[cellOf(grown, keyOf.applyAsLong(cell - 1))] = cell;
        }
      }
      shards[shard] = grown;
    }
    shards[shard][cellOf(shards[shard], key)] = id + 1;
  }

  /** Removes a member, and closes the gap in its run of cells. */
  void remove(int id) {
    long key = keyOf.applyAsLong(id);
    int[] cells = shards[shardOf(key)];
    int mask = cells.length - 1;
    int gap = cellOf(cells, key);
    for (int i = (gap + 1) & mask; cells[i] != 0; i = (i + 1) & mask) {
      int home = (int) HashCommon.mix(keyOf.applyAsLong(cells[i] - 1));
      if (((i - home) & mask) >= ((i - gap) & mask)) {
        cells[gap] = cells[i];
        gap = i;
      }
    }
    cells[gap] = 0;
    sizes[shardOf(key)]--;
  }

  private int cellOf(int[] cells, long key) {
    int mask = cells.length - 1;
    int i = (int) HashCommon.mix(key) & mask;
    while (cells[i] != 0 && keyOf.applyAsLong(cells[i] - 1) != key) {
      i = (i + 1) & mask;
    }
    return i;
  }

  private static int shardOf(long key) {
    return (int) (HashCommon.mix(key) >>> (Long.SIZE - SHARD_BITS));
  }
}
