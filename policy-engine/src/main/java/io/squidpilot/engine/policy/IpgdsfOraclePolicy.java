package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.state.IntColumn;

/** IPGDSF# with ff read from the future: the requests that the log still holds for the object. */
final class IpgdsfOraclePolicy extends GdsfPolicy {
  static final PolicyType TYPE =
      PolicyType.yardstick(
          "ipgdsf-oracle",
          "IPGDSF# that reads each object's future request count from the log.",
          IpgdsfOraclePolicy::new,
          LAMBDA,
          DELTA,
          COST);

  private final IntColumn remaining;

  private IpgdsfOraclePolicy(CacheView cache, PolicySpec spec) {
    super(cache, spec);
    this.remaining = cache.columns().ints("remaining");
  }

  @Override
  double popularity(int id) {
    return (double) frequency(id) + remaining.get(id);
  }

  @Override
  public void onMiss(Request request) {
    remaining.set(request.id, request.remaining);
  }

  @Override
  public void onHit(Request request) {
    remaining.set(request.id, request.remaining);
    super.onHit(request);
  }
}
