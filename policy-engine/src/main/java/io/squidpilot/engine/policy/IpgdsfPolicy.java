package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.state.FloatColumn;
import java.util.ArrayList;
import java.util.List;

/**
 * Patil and Pawar's IPGDSF#: GDSF# with f + ff in place of f. The future frequency ff is forecast
 * from a decayed count of earlier requests, which outlives eviction.
 */
final class IpgdsfPolicy extends GdsfPolicy {
  static final PolicyType TYPE =
      PolicyType.online(
          "ipgdsf",
          "GDSF# that adds a forecast of future requests to the count.",
          IpgdsfPolicy::new,
          LAMBDA,
          DELTA,
          COST);

  /** The half-life in requests, for each object that the cache holds. */
  private static final double HALF_LIFE_PER_OBJECT = 32;

  private final FloatColumn forecasts;
  private final FloatColumn announced;

  private IpgdsfPolicy(CacheView cache, PolicySpec spec) {
    super(cache, spec);
    this.forecasts = cache.columns().floats("forecast");
    this.announced = cache.columns().floats("announced");
  }

  @Override
  double popularity(int id) {
    return frequency(id) + (double) Math.max(forecasts.get(id), announced.get(id));
  }

  @Override
  public void onMiss(Request request) {
    learn(request);
  }

  @Override
  public void onHit(Request request) {
    learn(request);
    super.onHit(request);
  }

  @Override
  public void onAnnounce(int id, double expectedRequests) {
    announced.set(id, (float) expectedRequests);
    if (cache.holds(id)) {
      rekey(id);
    }
  }

  @Override
  public List<Term> explain(int id) {
    List<Term> terms = new ArrayList<>(super.explain(id));
    terms.add(new Term("requests forecast (ff)", forecasts.get(id)));
    return terms;
  }

  private void learn(Request request) {
    announced.set(request.id, Math.max(0, announced.get(request.id) - 1));
    if (request.previous > 0) {
      double halfLife = HALF_LIFE_PER_OBJECT * Math.max(1, cache.objectCount());
      double decay = Math.pow(0.5, (cache.now() - request.previous) / halfLife);
      forecasts.set(request.id, (float) ((forecasts.get(request.id) + 1) * decay));
    }
  }
}
