package io.squidpilot.engine.simulation;

import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.trace.Access;
import io.squidpilot.engine.trace.Event;
import org.jspecify.annotations.Nullable;

/** The running totals of one replay. */
final class Tally {
  private long requests;
  private long hits;
  private long bytes;
  private long hitBytes;
  long writtenBytes;

  /** What was fetched beyond the ranges that clients asked for. */
  long unsentBytes;

  private long fetchMillis;
  private long savedMillis;
  long cold;
  long capacity;
  long consistency;
  long other;
  boolean prefetching;
  long prefetches;
  long prefetchedBytes;
  long usedPrefetches;
  long latePrefetches;

  private final Spread spread;

  Tally(long expectedRequests) {
    spread = new Spread(expectedRequests);
  }

  Spread spread() {
    return spread;
  }

  void request(Event event) {
    requests++;
    bytes += event.bytes;
    fetchMillis += event.fetchMillis;
  }

  void hit(Event event) {
    hits++;
    spread.hit(requests - 1, event.id, event.bytes);
    hitBytes += event.bytes;
    savedMillis += event.fetchMillis;
  }

  /** Counts a miss by its cause. A barred request is one that no policy may store. */
  void miss(Event event, boolean first, boolean barred) {
    if (barred) {
      other++;
    } else if (first) {
      cold++;
    } else if (event.access == Access.MODIFIED) {
      consistency++;
    } else {
      capacity++;
    }
  }

  /** The result, with its gain over the same run without aids if there is one. */
  Result toResult(PolicySpec policy, long size, @Nullable Tally unaided) {
    boolean timed = fetchMillis > 0;
    return new Result(
        policy.toString(),
        !policy.type().online(),
        size,
        requests,
        hits,
        Units.roundedPercentOf(hits, requests),
        Units.roundedPercentOf(hitBytes, bytes),
        bytes,
        originBytes(),
        writtenBytes,
        new Result.Misses(cold, capacity, consistency, other),
        timed ? savedMillis / 1000.0 : null,
        timed ? Units.roundedPercentOf(savedMillis, fetchMillis) : null,
        prefetching ? prefetch() : null,
        unaided == null ? null : gainOver(unaided));
  }

  private long originBytes() {
    return bytes - hitBytes + unsentBytes + prefetchedBytes;
  }

  private Result.Prefetch prefetch() {
    double precision = Units.roundedPercentOf(usedPrefetches, prefetches);
    return new Result.Prefetch(
        prefetches, prefetchedBytes, usedPrefetches, latePrefetches, Math.min(100, precision));
  }

  private Result.Gain gainOver(Tally unaided) {
    long extraBytes = originBytes() - unaided.originBytes();
    return new Result.Gain(
        hits - unaided.hits,
        Units.roundedPercentOf(hits - unaided.hits, requests),
        Units.roundedPercentOf(hitBytes - unaided.hitBytes, bytes),
        extraBytes,
        Units.roundedPercentOf(extraBytes, unaided.originBytes()));
  }
}
