package io.squidpilot.engine.forecast;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Learning;
import io.squidpilot.engine.cache.Policy;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.forecast.RefreshSchedule.Trigger;
import io.squidpilot.engine.state.FloatColumn;
import io.squidpilot.engine.text.Choices;
import java.util.List;

/**
 * Forecasts each object's future requests from a decayed count of its past ones, which outlives
 * eviction.
 *
 * <p>Time is the request count, measured in turns of one request for each object held, so that the
 * forecast looks as far ahead as the cache is large. The horizon is soft: a future request counts
 * for less the later it comes. That lets {@link Calibration} learn by temporal differences, without
 * waiting for a horizon to pass: a request credits the previous forecast with itself and with the
 * new one.
 */
public final class LiveForecast {
  private static final double PAST_HALF_LIFE_TURNS = 32;
  private static final double FUTURE_HALF_LIFE_TURNS = 128;

  /** What the request at hand adds to the count of those before it. */
  private static final double CURRENT_REQUEST = 0.5;

  private static final int MIN_INTERVAL = 1000;
  private static final double KEPT_AT_INTERVAL = 0.8;
  private static final double KEPT_ON_DEGRADATION = 0.25;

  private static final int CLOCK = 0;
  private static final int MILLIS = 1;
  private static final int OBJECTS = 2;
  private static final int TRIGGER = 3;

  private final CacheView cache;
  private final long interval;
  private final FloatColumn counts;
  private final Calibration calibration;
  private final double[] lastRefresh;
  private final RefreshSchedule schedule = new RefreshSchedule();
  private final Probes probes;
  private List<Policy.Term> outcome = List.of();

  /** Creates a forecast that refreshes every so many requests or, for 0, every turn. */
  public LiveForecast(CacheView cache, long interval) {
    this.cache = cache;
    this.interval = interval;
    this.counts = cache.columns().floats("decayed_count");
    this.calibration = new Calibration(cache.columns());
    this.lastRefresh = cache.columns().totals("forecast_refresh", TRIGGER + 1);
    this.probes = new Probes(cache);
  }

  /** The requests to expect for an object, as of its latest one. */
  public double expected(int id) {
    double count = counts.get(id);
    return calibration.factor(Calibration.classOf(count)) * (count + CURRENT_REQUEST);
  }

  public void learn(Request request, boolean hit) {
    int id = request.id;
    int turn = Math.max(1, cache.objectCount());
    if (request.previous > 0) {
      double turns = (double) (cache.now() - request.previous) / turn;
      double before = counts.get(id);
      counts.set(id, (float) ((before + 1) * halved(turns / PAST_HALF_LIFE_TURNS)));
      calibration.addFuture(
          Calibration.classOf(before), (1 + expected(id)) * halved(turns / FUTURE_HALF_LIFE_TURNS));
    }
    calibration.addPast(Calibration.classOf(counts.get(id)), counts.get(id) + CURRENT_REQUEST);
    probes.offer(id, expected(id));
    Trigger trigger = schedule.count(hit, interval > 0 ? interval : Math.max(MIN_INTERVAL, turn));
    if (trigger != null) {
      refresh(trigger, request.timeMillis);
    }
  }

  public void forget(int id) {
    probes.forget(id);
  }

  public Learning status() {
    return new Learning(
        "live forecast",
        (long) lastRefresh[MILLIS],
        cache.now() - (long) lastRefresh[CLOCK],
        (long) lastRefresh[OBJECTS],
        Choices.nameOf(Trigger.ofCode((int) lastRefresh[TRIGGER])),
        outcome);
  }

  private void refresh(Trigger trigger, long timeMillis) {
    calibration.refit(trigger == Trigger.DEGRADATION ? KEPT_ON_DEGRADATION : KEPT_AT_INTERVAL);
    outcome = probes.settle();
    lastRefresh[CLOCK] = (double) cache.now();
    lastRefresh[MILLIS] = (double) timeMillis;
    lastRefresh[OBJECTS] = cache.objectCount();
    lastRefresh[TRIGGER] = trigger.code();
  }

  private static double halved(double times) {
    return Math.exp(-Math.log(2) * times);
  }
}
