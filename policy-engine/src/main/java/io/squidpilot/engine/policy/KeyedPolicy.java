package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Policy;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.state.DoubleColumn;
import io.squidpilot.engine.state.IdHeap;
import io.squidpilot.engine.state.IntColumn;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;

/**
 * Evicts the object with the smallest key and, of equal keys, the least recently used. A key is
 * computed on entry and at each hit. The heap hears of a higher one only when the object comes up
 * for eviction, so that a hit takes constant time.
 */
abstract class KeyedPolicy implements Policy {
  final CacheView cache;

  private final IntColumn frequencies;
  private final DoubleColumn keys;
  private final double[] inflation;
  private final IdHeap heap;
  private final IntToDoubleFunction currentKeys;

  KeyedPolicy(CacheView cache) {
    this.cache = cache;
    this.frequencies = cache.columns().ints("frequency");
    this.keys = cache.columns().doubles("key");
    this.inflation = cache.columns().totals("inflation", 1);
    this.heap = new IdHeap(cache.columns(), cache::lastRequest);
    this.currentKeys = keys::get;
  }

  /** The key that a held object deserves now. */
  abstract double key(int id);

  /** The papers' f: requests since the object entered, 1 on entry. */
  final int frequency(int id) {
    return frequencies.get(id);
  }

  /** The papers' L: the key of the latest victim. Adding it to new keys ages the old ones. */
  final double inflation() {
    return inflation[0];
  }

  final void rekey(int id) {
    double key = key(id);
    boolean falls = key < keys.get(id);
    keys.set(id, key);
    if (falls) {
      heap.update(id, key);
    }
  }

  /** Changes every held object's f, and its key with it. */
  final void replaceFrequencies(IntUnaryOperator change) {
    heap.rekeyAll(
        id -> {
          frequencies.set(id, change.applyAsInt(frequency(id)));
          keys.set(id, key(id));
          return keys.get(id);
        });
  }

  /** Where f stops growing. */
  int maxFrequency() {
    return Integer.MAX_VALUE;
  }

  @Override
  public void onInsert(Request request) {
    frequencies.set(request.id, 1);
    keys.set(request.id, key(request.id));
    heap.add(request.id, keys.get(request.id));
  }

  @Override
  public void onHit(Request request) {
    frequencies.set(request.id, Math.min(frequency(request.id), maxFrequency() - 1) + 1);
    rekey(request.id);
  }

  @Override
  public int evict(long wanted) {
    int victim = heap.refreshedFirst(currentKeys);
    heap.remove(victim);
    inflation[0] = keys.get(victim);
    return victim;
  }

  @Override
  public void onRemove(int id) {
    heap.remove(id);
  }

  @Override
  public void onRestore(int id) {
    heap.add(id, keys.get(id));
  }

  @Override
  public final double rank(int id) {
    return keys.get(id);
  }

  @Override
  public List<Term> explain(int id) {
    return List.of(new Term("requests since it was stored (f)", frequency(id)));
  }
}
