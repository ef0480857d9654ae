package io.squidpilot.engine.workload;

import io.squidpilot.engine.log.LogRow;
import io.squidpilot.engine.log.Outcome;
import io.squidpilot.engine.text.Units;
import java.time.Instant;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Totals over every row of a log, whatever the rules make of it. */
public final class Traffic implements Consumer<LogRow> {
  /**
   * The hit ratios that Squid logged, over the requests that were neither tunnels nor denied.
   *
   * @param requests how many of those have a result tag
   * @param successfulGetHits the hits among the GETs with status 200
   */
  public record Logged(
      long requests,
      long hits,
      double hitPercent,
      double byteHitPercent,
      long successfulGetHits,
      long successfulGetMisses) {}

  /** The CONNECT tunnels, and their share of all rows and bytes. */
  public record Tunnels(long requests, long bytes, double requestPercent, double bytePercent) {
    /** Whether most of the traffic is out of any cache's reach. */
    public boolean dominate() {
      return bytePercent > 50;
    }
  }

  private long requests;
  private long bytes;
  private long tunnels;
  private long tunnelBytes;
  private long tagged;
  private long taggedBytes;
  private long hits;
  private long hitBytes;
  private long getHits;
  private long getMisses;
  private long firstMillis = Long.MAX_VALUE;
  private long lastMillis;

  @Override
  public void accept(LogRow row) {
    requests++;
    bytes += row.size();
    firstMillis = Math.min(firstMillis, row.timeMillis());
    lastMillis = Math.max(lastMillis, row.timeMillis());
    Outcome outcome = row.outcome();
    if (outcome == Outcome.DENIED && row.status() != 200) {
      return;
    }
    if (row.isTunnel()) {
      tunnels++;
      tunnelBytes += row.size();
    } else if (outcome != Outcome.UNKNOWN && outcome != Outcome.DENIED) {
      countTagged(row);
    }
  }

  private void countTagged(LogRow row) {
    tagged++;
    taggedBytes += row.size();
    int get = row.isSuccessfulGet() ? 1 : 0;
    if (row.isHit()) {
      hits++;
      hitBytes += row.size();
      getHits += get;
    } else {
      getMisses += get;
    }
  }

  long requests() {
    return requests;
  }

  long bytes() {
    return bytes;
  }

  public Instant first() {
    return Instant.ofEpochMilli(firstMillis);
  }

  public Instant last() {
    return Instant.ofEpochMilli(lastMillis);
  }

  public Tunnels tunnels() {
    return new Tunnels(
        tunnels,
        tunnelBytes,
        Units.roundedPercentOf(tunnels, requests),
        Units.roundedPercentOf(tunnelBytes, bytes));
  }

  /** Null if the log has no result tags. */
  @Nullable Logged logged() {
    return tagged == 0
        ? null
        : new Logged(
            tagged,
            hits,
            Units.roundedPercentOf(hits, tagged),
            Units.roundedPercentOf(hitBytes, taggedBytes),
            getHits,
            getMisses);
  }
}
