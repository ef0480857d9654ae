package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Policy;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.state.IdList;
import java.util.List;

/** Evicts the least recently used object. */
final class LruPolicy implements Policy {
  static final PolicyType TYPE =
      PolicyType.online("lru", "Least recently used.", (cache, spec) -> new LruPolicy(cache));
  static final PolicyType SQUID =
      PolicyType.online(
          "squid-lru",
          "Squid's lru. It differs from lru only under simulate --squid-conf.",
          (cache, spec) -> new LruPolicy(cache));
  static final PolicyType INFINITE =
      PolicyType.yardstick(
          "infinite",
          "Has no size limit: the most that any policy can get.",
          (cache, spec) -> new LruPolicy(cache));

  private final CacheView cache;
  private final IdList order;

  LruPolicy(CacheView cache) {
    this.cache = cache;
    this.order = new IdList(cache.columns());
  }

  @Override
  public void onInsert(Request request) {
    order.add(request.id);
  }

  @Override
  public void onHit(Request request) {
    order.refresh(request.id);
  }

  @Override
  public int evict(long wanted) {
    int victim = order.oldest();
    order.remove(victim);
    return victim;
  }

  @Override
  public void onRemove(int id) {
    order.remove(id);
  }

  @Override
  public void onRestore(int id) {
    order.add(id);
  }

  @Override
  public double rank(int id) {
    return (double) cache.lastRequest(id);
  }

  @Override
  public List<Term> explain(int id) {
    return List.of(new Term("requests since its last use", cache.now() - rank(id)));
  }
}
