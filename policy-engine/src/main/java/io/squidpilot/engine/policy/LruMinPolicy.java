package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Policy;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.state.IdList;
import io.squidpilot.engine.state.SizeTree;
import java.util.List;

/** LRU among the objects at least as large as the room wanted; failing those, half as large. */
class LruMinPolicy implements Policy {
  static final PolicyType TYPE =
      PolicyType.online(
          "lru-min",
          "LRU among objects as large as the newcomer, then half as large, and so on.",
          (cache, spec) -> new LruMinPolicy(cache));

  final CacheView cache;

  private final SizeTree objects;

  LruMinPolicy(CacheView cache) {
    this.cache = cache;
    this.objects = new SizeTree(cache.columns(), cache::size, cache::lastRequest);
  }

  @Override
  public void onInsert(Request request) {
    objects.add(request.id);
  }

  @Override
  public final void onHit(Request request) {
    objects.update(request.id);
  }

  @Override
  public int evict(long wanted) {
    int victim = IdList.NONE;
    for (double threshold = (double) wanted; victim == IdList.NONE; threshold /= 2) {
      victim = objects.first((long) Math.ceil(threshold));
    }
    onRemove(victim);
    return victim;
  }

  @Override
  public void onRemove(int id) {
    objects.remove(id);
  }

  @Override
  public final void onRestore(int id) {
    objects.add(id);
  }

  /** Which sizes are at risk depends on the room wanted, so only recency can be ranked. */
  @Override
  public final double rank(int id) {
    return (double) cache.lastRequest(id);
  }

  @Override
  public final List<Term> explain(int id) {
    return List.of(
        new Term("requests since its last use", cache.now() - rank(id)),
        new Term("size (s)", (double) cache.size(id)));
  }
}
