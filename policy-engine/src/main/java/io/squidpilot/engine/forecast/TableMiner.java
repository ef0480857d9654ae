package io.squidpilot.engine.forecast;

import io.squidpilot.engine.state.Columns;
import io.squidpilot.engine.table.FrequencyTable;
import io.squidpilot.engine.table.TableDraft;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Units;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Forecasts each URL's requests in the horizon after a log's end.
 *
 * <p>The log is cut into horizons. At each cut a forecast is made from decayed counts, and {@link
 * Calibration} learns from how the one before came true.
 */
public final class TableMiner {
  private static final double HALF_LIFE_HORIZONS = 3;
  private static final double KEPT_PER_HORIZON = 0.9;

  /** Dropping what has decayed below this bounds the memory, and the visits to each URL. */
  private static final double FORGOTTEN = 0.01;

  /** The requests forecast for the log's last whole horizon, and those that came for known URLs. */
  public record Backtest(double forecast, long came) {}

  private static final class Tally {
    final String url;
    double count;
    double countedAt;
    double rateAtCut;
    long sinceCut;

    Tally(String url) {
      this.url = url;
    }

    double countAt(double time) {
      return count * Math.pow(0.5, (time - countedAt) / HALF_LIFE_HORIZONS);
    }
  }

  private final double horizonMillis;
  private final Map<String, Tally> tallies = new HashMap<>();
  private final Calibration calibration = new Calibration(new Columns());
  private @Nullable Backtest backtest;
  private long requests;
  private long startMillis;

  /** In horizons since the first request, as are all times here. */
  private double now;

  private double lastCut;

  public TableMiner(Duration horizon) {
    this.horizonMillis = (double) horizon.toMillis();
  }

  /** Counts a request. They must come roughly in the order of time. */
  public void add(String url, long timeMillis) {
    if (requests++ == 0) {
      startMillis = timeMillis;
    }
    now = Math.max(now, (double) (timeMillis - startMillis) / horizonMillis);
    while (now - lastCut >= 1) {
      lastCut = tallies.isEmpty() ? Math.floor(now) : lastCut + 1;
      cut();
    }
    Tally tally = tallies.computeIfAbsent(url, Tally::new);
    tally.count = tally.countAt(now) + 1;
    tally.countedAt = now;
    tally.sinceCut++;
    if (tallies.size() > FrequencyTable.MAX_ROWS) {
      throw new BadInputException(
          "the logs keep more than %s URLs in play. Mine fewer logs, or a shorter horizon."
              .formatted(Units.count(FrequencyTable.MAX_ROWS)));
    }
  }

  public long requests() {
    return requests;
  }

  /** The latest check of the method, unless the log is shorter than two horizons. */
  public Optional<Backtest> backtest() {
    return Optional.ofNullable(backtest);
  }

  /** The URLs that expect most, of those that expect at least {@code least} requests. */
  public TableDraft forecast(double least, int maxRows) {
    TableDraft draft = new TableDraft();
    tallies.values().stream()
        .map(tally -> Map.entry(tally.url, expected(rate(tally, now))))
        .filter(row -> row.getValue() >= least)
        .sorted(
            Map.Entry.<String, Double>comparingByValue()
                .reversed()
                .thenComparing(Map.Entry::getKey))
        .limit(maxRows)
        .forEach(row -> draft.add(row.getKey(), row.getValue()));
    return draft;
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
    backtest = lastCut < 2 ? null : new Backtest(forecast, came);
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
