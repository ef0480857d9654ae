package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.CacheView;

/**
 * Evicts the least frequently used object. With the exception table, this is Thet and Tun's HRC.
 */
final class LfuPolicy extends KeyedPolicy {
  enum Queries {
    REFUSE,
    STORE
  }

  static final Parameter<Queries> QUERIES =
      Parameter.choice("queries", Queries.REFUSE, "refuse or store URLs with a query");

  static final PolicyType PLAIN =
      PolicyType.online(
          "lfu",
          "Least frequently used, then least recently.",
          (cache, spec) -> new LfuPolicy(cache));
  static final PolicyType HRC =
      PolicyType.online(
          "hrc",
          "Least frequently used, then least recently; keeps out URLs with a query.",
          (cache, spec) -> new LfuPolicy(cache),
          QUERIES);

  private LfuPolicy(CacheView cache) {
    super(cache);
  }

  @Override
  double key(int id) {
    return frequency(id);
  }
}
