package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Learning;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.forecast.LiveForecast;
import io.squidpilot.engine.state.FloatColumn;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Patil and Pawar's IPGDSF#: GDSF# with f + ff in place of f. The future frequency ff is the live
 * forecast or what is left of a table's announcement, whichever is larger.
 */
final class IpgdsfPolicy extends GdsfPolicy {
  static final Parameter<Long> REFRESH =
      Parameter.whole(
          "refresh",
          "0",
          0,
          1_000_000_000_000L,
          "requests between refreshes; 0 to choose by itself");

  static final PolicyType TYPE =
      PolicyType.online(
          "ipgdsf",
          "GDSF# that adds a forecast of future requests to the count.",
          IpgdsfPolicy::new,
          LAMBDA,
          DELTA,
          COST,
          REFRESH);

  /** The forecast draws on all earlier requests, and so has more say than the count. */
  private static final double FORECAST_WEIGHT = 2;

  private final LiveForecast forecast;
  private final FloatColumn announced;
  private final double root;

  private IpgdsfPolicy(CacheView cache, PolicySpec spec) {
    super(cache, spec);
    this.forecast = new LiveForecast(cache, spec.get(REFRESH));
    this.announced = cache.columns().floats("announced");
    this.root = 1 / Math.max(1, spec.get(LAMBDA));
  }

  @Override
  double popularity(int id) {
    return frequency(id) + Math.max(trusted(id), announced.get(id));
  }

  @Override
  public void onMiss(Request request) {
    learn(request, false);
  }

  @Override
  public void onHit(Request request) {
    learn(request, true);
    super.onHit(request);
  }

  @Override
  public void onForget(int id) {
    forecast.forget(id);
  }

  @Override
  public boolean heedsTables() {
    return true;
  }

  @Override
  public void onAnnounce(int id, double expectedRequests) {
    float before = announced.get(id);
    float after = (float) expectedRequests;
    if (after == before) {
      return;
    }
    announced.set(id, after);
    // A new key has today's L in it, so it must not let a withdrawal make an old object young.
    if (cache.holds(id)
        && (after > before ? after > trusted(id) && key(id) > rank(id) : key(id) < rank(id))) {
      rekey(id);
    }
  }

  @Override
  public Optional<Learning> learning() {
    return Optional.of(forecast.status());
  }

  @Override
  public List<Term> explain(int id) {
    List<Term> terms = new ArrayList<>(super.explain(id));
    terms.add(new Term("the forecast as it counts (ff)", trusted(id)));
    terms.add(new Term("requests forecast", forecast.expected(id)));
    if (announced.get(id) > 0) {
      terms.add(
          new Term("requests still announced by the table (ff, if larger)", announced.get(id)));
    }
    return terms;
  }

  /**
   * The forecast as it enters the key. The power λ makes up for a count that starts anew at each
   * entry. A forecast has no such lack, so the power is undone for it, and it counts in proportion.
   */
  private double trusted(int id) {
    return FORECAST_WEIGHT * Math.pow(forecast.expected(id), root);
  }

  private void learn(Request request, boolean hit) {
    forecast.learn(request, hit);
    if (announced.get(request.id) > 0) {
      announced.set(request.id, Math.max(0, announced.get(request.id) - 1));
    }
  }
}
