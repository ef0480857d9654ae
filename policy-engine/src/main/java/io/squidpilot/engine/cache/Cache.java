package io.squidpilot.engine.cache;

import io.squidpilot.engine.state.ByteColumn;
import io.squidpilot.engine.state.Column;
import io.squidpilot.engine.state.Columns;
import io.squidpilot.engine.state.LongColumn;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The contents of one cache as its policy sees them. Not thread-safe. */
public final class Cache implements CacheView {
  /** Bounds the work of {@link #adopt}; few policies tell higher counts apart. */
  private static final int MAX_REPLAYED_HITS = 16;

  private final Columns columns = new Columns();
  private final ByteColumn held = columns.bytes("held");
  private final LongColumn sizes = columns.longs("size");
  private final LongColumn lastRequests = columns.longs("last_request");
  private final double[] clock = columns.totals("clock", 1);
  private final Executor background;
  private final Policy policy;
  private long capacity;
  private long usedBytes;
  private int objectCount;
  private boolean evictsAtRandom;

  public Cache(Function<CacheView, Policy> factory, long capacity, Executor background) {
    this.capacity = capacity;
    this.background = background;
    this.policy = factory.apply(this);
  }

  /** Serves a request as an ideal cache would, making room first. Returns whether it was a hit. */
  public boolean access(Request request) {
    boolean store = !holds(request.id) && admits(request);
    boolean hit = record(request);
    if (store) {
      while (usedBytes + request.size > capacity && !policy.ranksNewcomer()) {
        evict(request.size);
      }
      insert(request);
      while (usedBytes > capacity || policy.surplus() > 0) {
        evict(Math.max(usedBytes - capacity, policy.surplus()));
      }
    }
    return hit;
  }

  /** Whether an object is worth storing. Ask before recording its miss. */
  public boolean admits(Request request) {
    request.previous = lastRequests.get(request.id);
    return request.size <= capacity && policy.admits(request);
  }

  /** Counts a request without storing anything. Returns whether it was a hit. */
  public boolean record(Request request) {
    clock[0]++;
    request.previous = lastRequests.get(request.id);
    lastRequests.set(request.id, now());
    if (holds(request.id)) {
      policy.onHit(request);
      return true;
    }
    policy.onMiss(request);
    return false;
  }

  /** Adds an object that is not held, whether or not it fits. */
  public void insert(Request request) {
    sizes.set(request.id, request.size);
    lastRequests.set(request.id, now());
    enter(request.id);
    policy.onInsert(request);
  }

  /** Adds an object whose past the policy has not seen. Adopt the least recently used first. */
  public void adopt(Request request, int hits) {
    record(request);
    insert(request);
    for (int i = Math.min(hits, MAX_REPLAYED_HITS); i > 0; i--) {
      record(request);
    }
  }

  /** Drops the policy's victim and returns its id. See {@link Policy#evict}. */
  public int evict(long wanted) {
    int victim = policy.evict(wanted);
    leave(victim);
    return victim;
  }

  /** Drops a held object that the policy did not choose. */
  public void remove(int id) {
    policy.onRemove(id);
    leave(id);
  }

  /** Takes back an eviction or removal. */
  public void restore(int id) {
    enter(id);
    policy.onRestore(id);
  }

  /** Rebuilds the ranking of a new cache whose columns were loaded for ids below {@code count}. */
  public void resume(int count) {
    int[] ids = IntStream.range(0, count).filter(this::holds).toArray();
    IntArrays.mergeSort(ids, (a, b) -> Long.compare(lastRequest(a), lastRequest(b)));
    for (int id : ids) {
      held.set(id, (byte) 0);
    }
    for (int id : ids) {
      restore(id);
    }
  }

  /** Takes over the totals of a cache whose policy has the same state, before any request. */
  public void inheritTotals(Cache earlier) {
    earlier
        .columns
        .savedTotals()
        .forEach(
            (name, values) -> {
              double[] own = columns.savedTotals().get(name);
              if (own != null && own.length == values.length) {
                System.arraycopy(values, 0, own, 0, own.length);
              }
            });
  }

  /**
   * Takes over what that cache knew of an object that is not held. {@link #restore} then ranks it.
   */
  public void inherit(Cache earlier, int id) {
    earlier
        .columns
        .savedColumns()
        .forEach(
            (name, column) -> {
              Column own = columns.savedColumns().get(name);
              if (own != null && !own.equals(held)) {
                own.setBits(id, column.bits(id));
              }
            });
  }

  /** Erases the history of an object that is not held, so that its id can be reused. */
  public void forget(int id) {
    policy.onForget(id);
    columns.clear(id);
  }

  public void setCapacity(long capacity) {
    this.capacity = capacity;
  }

  public void setEvictsAtRandom(boolean atRandom) {
    evictsAtRandom = atRandom;
  }

  @Override
  public boolean evictsAtRandom() {
    return evictsAtRandom;
  }

  /** The policy, for announcements and explanations. */
  public Policy policy() {
    return policy;
  }

  @Override
  public long capacity() {
    return capacity;
  }

  @Override
  public long usedBytes() {
    return usedBytes;
  }

  @Override
  public int objectCount() {
    return objectCount;
  }

  @Override
  public boolean holds(int id) {
    return held.get(id) != 0;
  }

  @Override
  public long size(int id) {
    return sizes.get(id);
  }

  @Override
  public long now() {
    return (long) clock[0];
  }

  @Override
  public long lastRequest(int id) {
    return lastRequests.get(id);
  }

  @Override
  public Columns columns() {
    return columns;
  }

  @Override
  public Executor background() {
    return background;
  }

  private void enter(int id) {
    if (holds(id)) {
      throw new IllegalStateException("object " + id + " is already held");
    }
    held.set(id, (byte) 1);
    usedBytes += sizes.get(id);
    objectCount++;
  }

  private void leave(int id) {
    if (!holds(id)) {
      throw new IllegalStateException("object " + id + " is not held");
    }
    held.set(id, (byte) 0);
    usedBytes -= sizes.get(id);
    objectCount--;
  }
}
