package io.squidpilot.service.internal.steer;

import static java.util.Objects.requireNonNull;

import io.squidpilot.engine.state.IdList;
import io.squidpilot.service.admin.Activity;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.catalog.Flag;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.State;
import io.squidpilot.service.internal.squid.ObjectName;
import io.squidpilot.service.internal.squid.SquidClient;
import io.squidpilot.service.internal.squid.SquidRequests;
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

  private final Context context;
  private final Catalog catalog;
  private final ObjectTracker holdings;
  private final SquidPoller squid;
  private final Outages outages;
  private final PurgeThrottle brakes;
  private final Deque<Activity.Evicted> recent = new ArrayDeque<>();

  /** When Squid accepted each purge that it has not yet logged, oldest first. */
  private final Int2LongLinkedOpenHashMap accepted = new Int2LongLinkedOpenHashMap();

  private int inFlight;
  private boolean held;

  Evictor(Context context, SquidPoller squid, Outages outages) {
    this.context = context;
    this.catalog = context.catalog();
    this.holdings = context.holdings();
    this.squid = squid;
    this.outages = outages;
    this.brakes = new PurgeThrottle(context);
  }

  /** The latest evictions, newest first. Their URLs have one byte in each char. */
  public List<Activity.Evicted> recent() {
    return List.copyOf(recent);
  }

  /** Suspends or resumes all purging. */
  public void hold(boolean hold) {
    held = hold;
  }

  /** Sends what purges are due and allowed. */
  public void steer() {
    if (held || !squid.isReachable() || context.isObserving()) {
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
  void onReleased(int id) {
    brakes.onFreed();
    complete(id);
  }

  /** Gives up on purges that Squid accepted and did not confirm in time. */
  void expire() {
    long overdue = context.clock().millis() - CONFIRMATION_MILLIS;
    while (!accepted.isEmpty() && accepted.get(accepted.firstIntKey()) < overdue) {
      int id = accepted.firstIntKey();
      accepted.remove(id);
      if (catalog.state(id) == State.PURGING) {
        context.health().count(Counter.PURGES_UNCONFIRMED);
        brakes.onFutile(
            "Check that our cache_store_log line is the last of its kind in squid.conf.");
        complete(id);
      }
    }
  }

  /** Hands the objects in a state back to the policy, or to the queue of the unwanted. */
  void takeBack(State state) {
    int count = catalog.count(state);
    context
        .slices()
        .forEach(
            count,
            i -> {
              if (catalog.count(state) > 0) {
                takeBack(catalog.oldest(state));
              }
            });
  }

  private boolean mayPurge() {
    int underWay = brakes.isWary() ? catalog.count(State.PURGING) : inFlight;
    return underWay < (brakes.isWary() ? 1 : MAX_IN_FLIGHT) && brakes.allowPurge();
  }

  /** Deals with one victim. Returns false if there is none. */
  private boolean makeRoom(Disk disk) {
    int doomed = catalog.oldestDoomed(disk.number());
    int victim = doomed == IdList.NONE ? holdings.nextVictim(disk.excess()) : doomed;
    if (victim == IdList.NONE) {
      victim = catalog.oldest(State.SPARED);
      if (victim == IdList.NONE || catalog.bytesIn(State.SPARED, disk.number()) == 0) {
        return false;
      }
    } else if (!catalog.is(victim, Flag.MARKER)
        && outages.isDown(requireNonNull(catalog.name(victim)).url())) {
      holdings.setAside(victim, State.SPARED);
      return true;
    }
    if (catalog.disk(victim) != disk.number()) {
      holdings.setAside(victim, State.DOOMED);
    } else if (disk.report().isSteerable()) {
      catalog.setCause(victim, Cause.EVICTED, catalog.changedAt(victim));
      purge(victim);
    } else {
      // Rock overwrites objects without a word. Assume that it has, to keep the catalog bounded.
      holdings.depart(victim, Cause.REMOVED_BY_SQUID);
    }
    return true;
  }

  private void purge(int id) {
    ObjectName name = requireNonNull(catalog.name(id));
    long key = catalog.key(id);
    String request =
        catalog.is(id, Flag.MARKER)
            ? SquidRequests.purgeMarker(name)
            : SquidRequests.purge(name, holdings.terms().purgeHelper());
    holdings.setAside(id, State.PURGING);
    accepted.remove(id);
    inFlight++;
    brakes.onSent();
    context.health().count(Counter.PURGES);
    context
        .squidOf(id)
        .send(
            request,
            reply -> {
              inFlight--;
              if (catalog.state(id) == State.PURGING && catalog.key(id) == key) {
                onReply(id, reply);
              }
              steer();
            });
  }

  private void onReply(int id, SquidClient.Reply reply) {
    switch (reply.status()) {
      case 200 -> accepted.put(id, context.clock().millis());
      case 404 -> {
        context.health().count(Counter.PURGES_NOT_FOUND);
        brakes.onFutile(
            "Check that squid.proxy is a forward or accel port of the Squid that sends the logs.");
        holdings.depart(id, Cause.VANISHED);
      }
      case 400, 414 -> {
        // Squid objects to this name, not to us.
        context.health().count(Counter.PURGES_REFUSED);
        holdings.setAside(id, State.UNREACHABLE);
      }
      default -> {
        context.health().count(Counter.PURGES_REFUSED);
        brakes.onRefused(reply);
        takeBack(id);
      }
    }
  }

  private void takeBack(int id) {
    if (catalog.cause(id) == Cause.PURGED || catalog.cause(id) == Cause.EXCEPTED) {
      holdings.setAside(id, State.UNWANTED);
    } else {
      holdings.reprieve(id);
    }
  }

  private void complete(int id) {
    accepted.remove(id);
    if (catalog.cause(id) == Cause.EVICTED && !catalog.is(id, Flag.MARKER)) {
      context.health().count(Counter.EVICTIONS);
      context.health().add(Counter.EVICTED_BYTES, catalog.bytes(id));
      recent.addFirst(
          new Activity.Evicted(
              requireNonNull(catalog.name(id)).url(),
              catalog.bytes(id),
              catalog.hits(id),
              context.seconds()));
      if (recent.size() > MAX_RECENT) {
        recent.removeLast();
      }
    }
    holdings.depart(id, catalog.cause(id));
  }
}
