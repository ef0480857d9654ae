package io.squidpilot.service.internal.prefetch;

import io.squidpilot.engine.prefetch.PrefetchLedger;
import io.squidpilot.engine.state.IdList;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.State;
import io.squidpilot.service.internal.events.ClientRequest;
import io.squidpilot.service.internal.gateway.Fetch;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.squid.AccessLogLine;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;

/**
 * Follows each prefetch, by store key, until it is used or written off. Meanwhile its object is
 * {@link State#PREFETCHED}, and so unknown to the policy.
 */
public final class PrefetchTracker {
  private static final Arrival UNFINISHED = new Arrival(Long.MAX_VALUE, 0);

  private final PrefetchLedger ledger;
  private final ObjectTracker objects;
  private final Scheduler scheduler;
  private final Health health;
  private final Catalog catalog;

  /** For each open prefetch, when it ended by Squid's clock and what it brought. */
  private final Long2ObjectMap<Arrival> arrivals = new Long2ObjectOpenHashMap<>();

  private record Arrival(long millis, long bytes) {}

  public PrefetchTracker(
      PrefetchLedger ledger, ObjectTracker objects, Scheduler scheduler, Health health) {
    this.ledger = ledger;
    this.objects = objects;
    this.scheduler = scheduler;
    this.health = health;
    this.catalog = objects.catalog();
  }

  /** Gives up on the prefetches of an earlier run. */
  public void writeOffLeftovers() {
    while (catalog.count(State.PREFETCHED) > 0) {
      doom(catalog.oldest(State.PREFETCHED));
    }
  }

  boolean isOpen(long key) {
    return ledger.isOpen(key);
  }

  boolean isPaused() {
    return ledger.isPaused(now());
  }

  /** Opens a prefetch, unless the cache has no room for it or the ledger forbids it. */
  boolean open(int id, int site, long capacity) {
    long bytes = catalog.bytes(id);
    if (!PrefetchLedger.fits(bytes, catalog.bytesIn(State.PREFETCHED), capacity)
        || !ledger.allows(catalog.key(id), site, bytes, now())) {
      return false;
    }
    ledger.started(catalog.key(id), bytes, now());
    arrivals.put(catalog.key(id), UNFINISHED);
    health.count(Counter.PREFETCHES);
    return true;
  }

  /** Our side of a prefetch has ended. */
  void onResult(long key, int site, Fetch.Result result) {
    if (result.originFailed()) {
      ledger.originFailed(site, now());
    } else {
      ledger.originAnswered(site);
    }
    if (result.isComplete()) {
      return;
    }
    health.count(Counter.PREFETCH_FAILURES);
    writeOff(key);
    handOver(key);
    int id = catalog.find(key);
    if (!result.originFailed() && id != IdList.NONE && !catalog.isOnDisk(id)) {
      // It has moved, gone or grown. Only a client's request can make it a candidate again.
      catalog.setCause(id, Cause.NOT_STORED, scheduler.seconds());
    }
  }

  /** Squid has logged a prefetch. */
  void onLogged(AccessLogLine line, long key) {
    health.add(Counter.PREFETCHED_BYTES, line.isHit() ? 0 : line.bytes());
    if (!ledger.isOpen(key)) {
      return;
    }
    if (line.isHit()) {
      // A client got there first, so we have gained nothing.
      health.count(Counter.PREFETCHES_LATE);
      writeOff(key);
      handOver(key);
    } else {
      arrivals.put(key, new Arrival(line.timeMillis(), line.bytes()));
    }
  }

  void onRequest(ClientRequest request) {
    AccessLogLine line = request.line();
    ledger.missed(line.isHit() ? 0 : line.bytes());
    Arrival arrival = arrivals.get(request.key());
    if (arrival == null) {
      return;
    }
    boolean late = line.timeMillis() - line.elapsedMillis() < arrival.millis;
    if (line.isHit() && !late) {
      arrivals.remove(request.key());
      ledger.used(request.key(), now());
      health.count(Counter.PREFETCH_HITS);
      health.add(Counter.PREFETCH_HIT_BYTES, arrival.bytes);
    } else {
      health.count(late ? Counter.PREFETCHES_LATE : Counter.PREFETCHES_UNUSED);
      writeOff(request.key());
    }
  }

  /** Makes what has waited too long the next to be evicted. */
  void expire() {
    ledger.expire(
        now(),
        key -> {
          arrivals.remove(key);
          health.count(Counter.PREFETCHES_UNUSED);
          int id = catalog.find(key);
          if (id != IdList.NONE
              && (catalog.state(id) == State.PREFETCHED || catalog.state(id) == State.ARRIVING)) {
            doom(id);
          }
        });
  }

  private void writeOff(long key) {
    arrivals.remove(key);
    ledger.wasted(key, now());
  }

  /** Leaves the object of a closed prefetch to the policy, if there is one. */
  private void handOver(long key) {
    int id = catalog.find(key);
    if (id != IdList.NONE && catalog.state(id) == State.PREFETCHED) {
      objects.settle(id, false);
    }
  }

  private void doom(int id) {
    // Ranked for an instant, so that it has a place to return to if a client asks after all.
    objects.settle(id, false);
    if (catalog.state(id) == State.RANKED) {
      objects.setAside(id, State.DOOMED);
    }
  }

  private long now() {
    return scheduler.millis();
  }
}
