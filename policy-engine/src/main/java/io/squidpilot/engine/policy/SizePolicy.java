package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.CacheView;
import java.util.List;

/** Evicts the largest object. */
final class SizePolicy extends KeyedPolicy {
  static final PolicyType TYPE =
      PolicyType.online("size", "Largest first.", (cache, spec) -> new SizePolicy(cache));

  private SizePolicy(CacheView cache) {
    super(cache);
  }

  @Override
  double key(int id) {
    return (double) -cache.size(id);
  }

  @Override
  public List<Term> explain(int id) {
    return List.of(new Term("size (s)", (double) cache.size(id)));
  }
}
