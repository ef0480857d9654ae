package io.squidpilot.engine.forecast;

import io.squidpilot.engine.table.FrequencyTable;
import io.squidpilot.engine.table.TableDraft;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Units;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/** Makes a table of what a {@link RateMiner} forecasts for each URL. */
public final class TableMiner {
  /** The requests forecast for the log's last whole horizon, and those that came for known URLs. */
  public record Backtest(double forecast, long came) {}

  private final RateMiner<String> rates;

  public TableMiner(Duration horizon) {
    rates = new RateMiner<>(horizon);
  }

  /** Counts a request. They must come roughly in the order of time. */
  public void add(String url, long timeMillis) {
    rates.add(url, timeMillis);
    if (rates.size() > FrequencyTable.MAX_ROWS) {
      throw new BadInputException(
          "the logs keep more than %s URLs in play. Mine fewer logs, or a shorter horizon."
              .formatted(Units.count(FrequencyTable.MAX_ROWS)));
    }
  }

  public long requests() {
    return rates.requests();
  }

  /** The latest check of the method, unless the log is shorter than two horizons. */
  public Optional<Backtest> backtest() {
    return rates.backtest();
  }

  /** The URLs that expect most, of those that expect at least {@code least} requests. */
  public TableDraft forecast(double least, int maxRows) {
    TableDraft draft = new TableDraft();
    rates
        .forecast(least)
        .sorted(
            Map.Entry.<String, Double>comparingByValue()
                .reversed()
                .thenComparing(Map.Entry::getKey))
        .limit(maxRows)
        .forEach(row -> draft.add(row.getKey(), row.getValue()));
    return draft;
  }
}
