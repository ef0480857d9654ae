package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Policy;
import io.squidpilot.engine.state.ByteColumn;
import io.squidpilot.engine.state.IdList;
import java.util.Arrays;
import java.util.List;

/** Keeps each held object in one of a few queues, numbered from the one that is emptied first. */
abstract class SegmentedPolicy implements Policy {
  final CacheView cache;

  private final List<String> names;
  private final ByteColumn segments;
  private final IdList[] queues;
  private final long[] bytes;

  SegmentedPolicy(CacheView cache, String... names) {
    this.cache = cache;
    this.names = List.of(names);
    this.segments = cache.columns().bytes("segment");
    this.queues = new IdList[names.length];
    this.bytes = new long[names.length];
    IdList links = new IdList(cache.columns());
    Arrays.setAll(queues, segment -> links.sibling());
  }

  /** Names the next victim, which is still in its queue. */
  abstract int victim(long wanted);

  final int segmentOf(int id) {
    return segments.get(id);
  }

  final IdList queue(int segment) {
    return queues[segment];
  }

  final long bytesIn(int segment) {
    return bytes[segment];
  }

  final long bytesFor(double share) {
    return (long) (share * (double) cache.capacity());
  }

  /** The oldest object of the lowest segment that has any. */
  final int oldest() {
    int segment = 0;
    while (queues[segment].size() == 0) {
      segment++;
    }
    return queues[segment].oldest();
  }

  /** Puts an object that is in no queue at the recent end of one. */
  final void add(int id, int segment) {
    segments.set(id, (byte) segment);
    queues[segment].add(id);
    bytes[segment] += cache.size(id);
  }

  final void move(int id, int segment) {
    onRemove(id);
    add(id, segment);
  }

  /** Moves the oldest objects on until a segment is within its share of the capacity. */
  final void spill(int from, double share, int to) {
    while (bytes[from] > bytesFor(share)) {
      move(queues[from].oldest(), to);
    }
  }

  @Override
  public final int evict(long wanted) {
    int victim = victim(wanted);
    onRemove(victim);
    return victim;
  }

  @Override
  public final void onRemove(int id) {
    queues[segmentOf(id)].remove(id);
    bytes[segmentOf(id)] -= cache.size(id);
  }

  @Override
  public final void onRestore(int id) {
    add(id, segmentOf(id));
  }

  /** The segment, then recency: a queue's exact order would cost eight more bytes an object. */
  @Override
  public final double rank(int id) {
    return segmentOf(id) + cache.lastRequest(id) / (cache.now() + 1.0);
  }

  @Override
  public List<Term> explain(int id) {
    return List.of(
        new Term("segment (" + names.get(segmentOf(id)) + ")", segmentOf(id)),
        new Term("requests since its last use", (double) (cache.now() - cache.lastRequest(id))));
  }
}
