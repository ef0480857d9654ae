package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Policy;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.state.IdList;
import io.squidpilot.engine.state.LongColumn;
import io.squidpilot.engine.state.SizeTree;
import java.util.List;

/** Evicts the largest size × distance to the next request, which may be the newcomer's. */
final class BeladySizePolicy implements Policy {
  private static final Parameter<Measure> GOAL =
      Parameter.choice("goal", Measure.HITS, "hits, or bytes to go by the distance alone");

  static final PolicyType TYPE =
      PolicyType.yardstick(
          "belady-size",
          "Reads the future: evicts the largest size times distance to the next request.",
          (cache, spec) -> new BeladySizePolicy(cache, spec.get(GOAL)),
          GOAL);

  private final CacheView cache;
  private final Measure goal;
  private final LongColumn nextRequests;
  private final SizeTree farthestFirst;

  BeladySizePolicy(CacheView cache, Measure goal) {
    this.cache = cache;
    this.goal = goal;
    this.nextRequests = cache.columns().longs("next_request");
    this.farthestFirst = new SizeTree(cache.columns(), cache::size, id -> -nextRequests.get(id));
  }

  @Override
  public boolean ranksNewcomer() {
    return true;
  }

  @Override
  public void onInsert(Request request) {
    nextRequests.set(request.id, request.next);
    farthestFirst.add(request.id);
  }

  @Override
  public void onHit(Request request) {
    nextRequests.set(request.id, request.next);
    farthestFirst.update(request.id);
  }

  @Override
  public int evict(long wanted) {
    int victim = farthestFirst.first(0);
    // A nearer object can be worse only by being larger, so few need a look.
    int id =
        goal == Measure.HITS && nextRequests.get(victim) < Long.MAX_VALUE ? victim : IdList.NONE;
    for (; id != IdList.NONE; id = farthestFirst.first(cache.size(id) + 1)) {
      if (rank(id) < rank(victim)) {
        victim = id;
      }
    }
    farthestFirst.remove(victim);
    return victim;
  }

  @Override
  public void onRemove(int id) {
    farthestFirst.remove(id);
  }

  @Override
  public void onRestore(int id) {
    farthestFirst.add(id);
  }

  @Override
  public double rank(int id) {
    return -distance(id) * (goal == Measure.HITS ? (double) cache.size(id) : 1);
  }

  @Override
  public List<Term> explain(int id) {
    return List.of(new Term("requests until its next use", distance(id)));
  }

  private double distance(int id) {
    return (double) (nextRequests.get(id) - cache.now());
  }
}
