package io.squidpilot.service.internal.evict;

import static java.util.Objects.requireNonNull;

import io.squidpilot.engine.state.IdList;
import io.squidpilot.service.admin.Activity;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.catalog.Flag;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.State;
import io.squidpilot.service.internal.disk.Disk;
import io.squidpilot.service.internal.disk.SquidPoller;
import io.squidpilot.service.internal.gateway.SquidGateway;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.squid.ObjectName;
import it.unimi.dsi.fastutil.ints.Int2LongLinkedOpenHashMap;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** Purges the policy's victims until each disk is under its target, and whatever is unwanted. */
public final class Evictor {
  private static final int MAX_IN_FLIGHT = 64;

  /** Bounds one turn on the event loop when victims are passed over. */
  private static final int MAX_VICTIMS_PER_TURN = 2000;

  /** How long the store log gets to confirm a purge. */
  private static final long CONFIRMATION_MILLIS = 3000;

  private static final int MAX_RECENT = 32;

  private final ObjectTracker objects;
  private final SquidPoller squid;
  private final Outages outages;
  private final SquidGateway gateway;
  private final LiveConfig config;
  private final Scheduler scheduler;
  private final Health health;
  private final Catalog catalog;
  private final PurgeThrottle throttle;
  private final Deque<Activity.Evicted> recent = new ArrayDeque<>();

  /** When Squid accepted each purge that it has not yet logged, oldest first. */
  private final Int2LongLinkedOpenHashMap accepted = new Int2LongLinkedOpenHashMap();

  private int inFlight;

  public Evictor(
      ObjectTracker objects,
      SquidPoller squid,
      Outages outages,
      SquidGateway gateway,
      LiveConfig config,
      Scheduler scheduler,
      Health health) {
    this.objects = objects;
    this.squid = squid;
    this.outages = outages;
    this.gateway = gateway;
    this.config = config;
    this.scheduler = scheduler;
    this.health = health;
    this.catalog = objects.catalog();
    this.throttle = new PurgeThrottle(config, scheduler, health);
  }

  /** The latest evictions, newest first. Their URLs have one byte in each char. */
  public List<Activity.Evicted> recent() {
    return List.copyOf(recent);
  }

  /** Sends what purges are due and allowed. */
  public void steer() {
    // Until a new policy knows every object, its victims would be the wrong ones.
    if (objects.isAdopting() || !squid.isReachable() || config.isObserving()) {
      return;
    }
    while (catalog.count(State.UNWANTED) > 0 && mayPurge()) {
      purge(catalog.oldest(State.UNWANTED));
    }
    for (Disk disk : squid.disks()) {
      for (int i = 0; i < MAX_VICTIMS_PER_TURN && disk.excess() > 0 && mayPurge(); i++) {
        if (!makeRoom(disk)) {
          break;
        }
      }
    }
  }

  /** The store log has confirmed a purge. */
  public void onReleased(int id) {
    throttle.onFreed();
    complete(id);
  }

  /** Gives up on outages that are over, and on purges that Squid did not confirm in time. */
  public void expire() {
    if (outages.expire(scheduler.seconds())) {
      takeBack(State.SPARED);
    }
    long overdue = scheduler.millis() - CONFIRMATION_MILLIS;
    while (!accepted.isEmpty() && accepted.get(accepted.firstIntKey()) < overdue) {
      int id = accepted.firstIntKey();
      accepted.remove(id);
      if (catalog.state(id) == State.PURGING) {
        health.count(Counter.PURGES_UNCONFIRMED);
        throttle.onFutile(
            "Check that our cache_store_log line is the last of its kind in squid.conf.");
        complete(id);
      }
    }
  }

  /** Hands the objects in a state back to the policy, or to the queue of the unwanted. */
  public void takeBack(State state) {
    int count = catalog.count(state);
    scheduler.forEach(
        count,
        i -> {
          if (catalog.count(state) > 0) {
            takeBack(catalog.oldest(state));
          }
        });
  }

  private boolean mayPurge() {
    int underWay = throttle.isWary() ? catalog.count(State.PURGING) : inFlight;
    return underWay < (throttle.isWary() ? 1 : MAX_IN_FLIGHT) && throttle.allowPurge();
  }

  /** Deals with one victim. Returns false if there is none. */
  private boolean makeRoom(Disk disk) {
    int doomed = catalog.oldestDoomed(disk.number());
    int victim = doomed == IdList.NONE ? objects.nextVictim(disk.excess()) : doomed;
    if (victim == IdList.NONE) {
      victim = catalog.oldest(State.SPARED);
      if (victim == IdList.NONE || catalog.bytesIn(State.SPARED, disk.number()) == 0) {
        return false;
      }
    } else if (!catalog.is(victim, Flag.MARKER)
        && outages.isDown(requireNonNull(catalog.name(victim)).url())) {
      objects.setAside(victim, State.SPARED);
      return true;
    }
    if (catalog.disk(victim) != disk.number()) {
      objects.setAside(victim, State.DOOMED);
    } else if (disk.report().isSteerable()) {
      catalog.setCause(victim, Cause.EVICTED, catalog.changedAt(victim));
      purge(victim);
    } else {
      // Rock overwrites objects without a word. Assume that it has, to keep the catalog bounded.
      objects.depart(victim, Cause.REMOVED_BY_SQUID);
    }
    return true;
  }

  private void purge(int id) {
    ObjectName name = requireNonNull(catalog.name(id));
    long key = catalog.key(id);

    objects.setAside(id, State.PURGING);
    accepted.remove(id);
    inFlight++;
    throttle.onSent();
    health.count(Counter.PURGES);
    gateway.evict(
        catalog.worker(id),
        catalog.is(id, Flag.MARKER) ? name.asMarker() : name,
        reply -> {
          inFlight--;
          if (catalog.state(id) == State.PURGING && catalog.key(id) == key) {
            onReply(id, reply);
          }
          steer();
        });
  }

  private void onReply(int id, SquidGateway.Result reply) {
    switch (reply.outcome()) {
      case FOUND -> accepted.put(id, scheduler.millis());
      case NOT_FOUND -> {
        health.count(Counter.PURGES_NOT_FOUND);
        throttle.onFutile(
            "Check that squid.proxy is a forward or accel port of the Squid that sends the logs.");
        objects.depart(id, Cause.VANISHED);
      }
      case BAD_NAME -> {
        health.count(Counter.PURGES_REFUSED);
        objects.setAside(id, State.UNREACHABLE);
      }
      case REFUSED, NO_ANSWER -> {
        health.count(Counter.PURGES_REFUSED);
        throttle.onRefused(reply);
        takeBack(id);
      }
    }
  }

  private void takeBack(int id) {
    if (catalog.cause(id) == Cause.PURGED || catalog.cause(id) == Cause.EXCEPTED) {
      objects.setAside(id, State.UNWANTED);
    } else {
      objects.reprieve(id);
    }
  }

  private void complete(int id) {
    accepted.remove(id);
    if (catalog.cause(id) == Cause.EVICTED && !catalog.is(id, Flag.MARKER)) {
      health.count(Counter.EVICTIONS);
      health.add(Counter.EVICTED_BYTES, catalog.bytes(id));
      recent.addFirst(
          new Activity.Evicted(
              requireNonNull(catalog.name(id)).url(),
              catalog.bytes(id),
              catalog.hits(id),
              scheduler.seconds()));
      if (recent.size() > MAX_RECENT) {
        recent.removeLast();
      }
    }
    objects.depart(id, catalog.cause(id));
  }
}
