package io.squidpilot.engine.simulation;

import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.trace.Event;
import io.squidpilot.engine.trace.Shares;

/** The running totals of one replay. */
final class Tally {
  long requests;
  long hits;
  long bytes;
  long hitBytes;
  long writtenBytes;
  long fetchMillis;
  long savedMillis;
  long cold;
  long capacity;
  long consistency;
  long other;

  void request(Event event) {
    requests++;
    bytes += event.bytes;
    fetchMillis += event.fetchMillis;
  }

  void hit(Event event) {
    hits++;
    hitBytes += event.bytes;
    savedMillis += event.fetchMillis;
  }

  Result toResult(PolicySpec policy, long size) {
    boolean timed = fetchMillis > 0;
    return new Result(
        policy.toString(),
        !policy.type().online(),
        size,
        requests,
        hits,
        Shares.percent(hits, requests),
        Shares.percent(hitBytes, bytes),
        bytes,
        bytes - hitBytes,
        writtenBytes,
        new Result.Misses(cold, capacity, consistency, other),
        timed ? savedMillis / 1000.0 : null,
        timed ? Shares.percent(savedMillis, fetchMillis) : null);
  }
}
