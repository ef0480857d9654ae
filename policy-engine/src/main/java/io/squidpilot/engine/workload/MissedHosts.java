package io.squidpilot.engine.workload;

import io.squidpilot.engine.log.LogRow;
import io.squidpilot.engine.log.Outcome;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.url.Urls;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.function.Consumer;

/** The hosts that sent the most bytes which Squid did not have. */
public final class MissedHosts implements Consumer<LogRow> {
  /** Beyond this many hosts the smaller half is forgotten. */
  private static final int MAX_HOSTS = 200_000;

  /** One host's misses. Its name is "" where the log has paths for URLs. */
  public record Host(
      String host, long missedRequests, long missedBytes, double missedBytePercent) {}

  private static final class Total {
    final String host;
    long requests;
    long bytes;

    Total(String host) {
      this.host = host;
    }
  }

  private final Int2ObjectOpenHashMap<Total> totals = new Int2ObjectOpenHashMap<>();
  private long missedBytes;

  @Override
  public void accept(LogRow row) {
    if (row.isHit() || row.outcome() == Outcome.DENIED || row.isTunnel()) {
      return;
    }
    int site = row.site();
    Total total = totals.get(site);
    if (total == null) {
      if (totals.size() == MAX_HOSTS) {
        totals.values().retainAll(new HashSet<>(largest(MAX_HOSTS / 2)));
      }
      total = new Total(Urls.host(row.url()));
      totals.put(site, total);
    }
    total.requests++;
    total.bytes += row.size();
    missedBytes += row.size();
  }

  List<Host> top(int count) {
    return largest(count).stream()
        .map(
            t ->
                new Host(t.host, t.requests, t.bytes, Units.roundedPercentOf(t.bytes, missedBytes)))
        .toList();
  }

  private List<Total> largest(int count) {
    return totals.values().stream()
        .sorted(Comparator.<Total>comparingLong(t -> -t.bytes).thenComparing(t -> t.host))
        .limit(count)
        .toList();
  }
}
