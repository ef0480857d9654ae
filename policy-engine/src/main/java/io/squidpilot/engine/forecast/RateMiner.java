package io.squidpilot.engine.forecast;

import io.squidpilot.engine.state.Columns;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Forecasts the requests for each key, such as a URL, in the horizon after a log's end.
 *
 * <p>The log is cut into horizons. At each cut a forecast is made from decayed counts, and {@link
 * Calibration} learns from how the one before came true.
 */
public final class RateMiner<K> {
  private static final double HALF_LIFE_HORIZONS = 3;
  private static final double KEPT_PER_HORIZON = 0.9;

  /** Dropping what has decayed below this bounds the memory, and the visits to each URL. */
  private static final double FORGOTTEN = 0.01;

  private static final class Tally {
    double count;
    double countedAt;
    double rateAtCut;
    long sinceCut;

    double countAt(double time) {
      return count * Math.pow(0.5, (time - countedAt) / HALF_LIFE_HORIZONS);
    }
  }

  private final double horizonMillis;
  private final Map<K, Tally> tallies = new HashMap<>();
  private final Calibration calibration = new Calibration(new Columns());
  private TableMiner.@Nullable Backtest backtest;
  private long requests;
  private long startMillis;

  /** In horizons since the first request, as are all times here. */
  private double now;

  private double lastCut;

  public RateMiner(Duration horizon) {
    this.horizonMillis = (double) horizon.toMillis();
  }

  /** Counts a request. They must come roughly in the order of time. */
  public void add(K key, long timeMillis) {
    if (requests++ == 0) {
      startMillis = timeMillis;
    }
    now = Math.max(now, (double) (timeMillis - startMillis) / horizonMillis);
    while (now - lastCut >= 1) {
      lastCut = tallies.isEmpty() ? Math.floor(now) : lastCut + 1;
      cut();
    }
    Tally tally = tallies.computeIfAbsent(key, unused -> new Tally());
    tally.count = tally.countAt(now) + 1;
    tally.countedAt = now;
    tally.sinceCut++;
  }

  long requests() {
    return requests;
  }

  /** The latest check of the method, unless the log is shorter than two horizons. */
  Optional<TableMiner.Backtest> backtest() {
    return Optional.ofNullable(backtest);
  }

  /** How many keys are in play. */
  public int size() {
    return tallies.size();
  }

  /** Forgets all but so many keys, those with the highest counts. */
  public void keepAtMost(int size) {
    tallies.entrySet().stream()
        .sorted(Comparator.comparingDouble(entry -> -entry.getValue().countAt(now)))
        .skip(size)
        .map(Map.Entry::getKey)
        .toList()
        .forEach(tallies::remove);
  }

  /** The keys that expect at least so many requests, with their numbers. */
  public Stream<Map.Entry<K, Double>> forecast(double least) {
    return tallies.entrySet().stream()
        .map(entry -> Map.entry(entry.getKey(), expected(rate(entry.getValue(), now))))
        .filter(row -> row.getValue() >= least);
  }

  private void cut() {
    double forecast = 0;
    long came = 0;
    for (Tally tally : tallies.values()) {
      if (tally.rateAtCut > 0) {
        forecast += expected(tally.rateAtCut);
        came += tally.sinceCut;
        calibration.addPast(classOf(tally.rateAtCut), tally.rateAtCut);
        calibration.addFuture(classOf(tally.rateAtCut), (double) tally.sinceCut);
      }
      tally.rateAtCut = rate(tally, lastCut);
      tally.sinceCut = 0;
    }
    backtest = lastCut < 2 ? null : new TableMiner.Backtest(forecast, came);
    calibration.refit(KEPT_PER_HORIZON);
    tallies.values().removeIf(tally -> tally.countAt(lastCut) < FORGOTTEN);
  }

  private double expected(double rate) {
    return rate * calibration.factor(classOf(rate));
  }

  /** Classes go by the count that a rate comes to in the long run, to tell rare URLs apart. */
  private static int classOf(double rate) {
    return Calibration.classOf(rate * exposure(Double.POSITIVE_INFINITY));
  }

  /** Requests per horizon. A log shorter than a horizon is not extrapolated. */
  private static double rate(Tally tally, double time) {
    return tally.countAt(time) / Math.max(1, exposure(time));
  }

  /** The decayed count that one request per horizon has come to by a time. */
  private static double exposure(double time) {
    return (1 - Math.pow(0.5, time / HALF_LIFE_HORIZONS)) * HALF_LIFE_HORIZONS / Math.log(2);
  }
}
