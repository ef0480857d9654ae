package io.squidpilot.service.internal.evict;

import static java.util.Objects.requireNonNull;

import io.squidpilot.engine.state.IdList;
import io.squidpilot.engine.url.Urls;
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
import java.util.Queue;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Purges the policy's victims until each disk is under its target, and whatever is unwanted. */
public final class Evictor {
  private static final Logger LOG = LoggerFactory.getLogger(Evictor.class);
  private static final int MAX_IN_FLIGHT = 64;

  /** Any more are purged at their next hit. */
  private static final int MAX_QUEUED_OFF_DISK = 10_000;

  /** No Squid holds this, so its PURGE only shows whether any is allowed. */
  private static final ObjectName NOTHING = new ObjectName("http://squidpilot.invalid/", "", "");

  private record OffDisk(int worker, ObjectName name, BooleanSupplier isStillUnwanted) {}

  /** Bounds one turn on the event loop when victims are passed over. */
  private static final int MAX_VICTIMS_PER_TURN = 2000;

  /** How long the store log gets to confirm a purge. */
  private static final long CONFIRMATION_MILLIS = 3000;

  private static final int MAX_RECENT = 32;

  private final ObjectTracker objects;
  private final SquidPoller squid;
  private final Outages outages;
  private final Removals removals;
  private final Remover remover;
  private final LiveConfig config;
  private final Scheduler scheduler;
  private final Health health;
  private final Catalog catalog;
  private final PurgeThrottle throttle;
  private final Refusals refusals = new Refusals();
  private final RangeReads rangeReads = new RangeReads();
  private final Queue<OffDisk> offDisk = new ArrayDeque<>();
  private final Deque<Activity.Evicted> recent = new ArrayDeque<>();

  /** When Squid accepted each purge that it has not yet logged, oldest first. */
  private final Int2LongLinkedOpenHashMap accepted = new Int2LongLinkedOpenHashMap();

  private int inFlight;
  private boolean testingRefusal;

  public Evictor(
      ObjectTracker objects,
      SquidPoller squid,
      Outages outages,
      Removals removals,
      Remover remover,
      LiveConfig config,
      Scheduler scheduler,
      Health health) {
    this.objects = objects;
    this.squid = squid;
    this.outages = outages;
    this.removals = removals;
    this.remover = remover;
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
    // After a failure purges go one at a time, and an unwanted object that always fails must not be
    // the one.
    if (!throttle.isWary()) {
      purgeUnwanted();
    }
    for (Disk disk : squid.disks()) {
      for (int i = 0; i < MAX_VICTIMS_PER_TURN && disk.excess() > 0 && mayPurge(); i++) {
        if (!makeRoom(disk)) {
          break;
        }
      }
    }
    purgeUnwanted();
    while (!offDisk.isEmpty() && mayPurge()) {
      OffDisk next = offDisk.remove();
      if (next.isStillUnwanted().getAsBoolean()) {
        remover.fromAnywhere(next.worker(), next.name(), counted(next.name(), reply -> {}));
      }
    }
  }

  /** Applies the current rules to an object, on disk or only in memory. */
  public void review(int id) {
    objects.review(id);
    if (!objects.rules().exceptions().rules().isEmpty() && catalog.mayBeInMemory(id)) {
      ObjectName name = requireNonNull(catalog.name(id));
      IntStream.range(0, config.workers())
          .forEach(worker -> purgeIfExcepted(worker, name, catalog.bodyBytes(id)));
    }
  }

  /** Queues the purge of an object that is not known to be on disk, if an exception matches it. */
  public void purgeIfExcepted(int worker, ObjectName name, long bodyBytes) {
    enqueue(new OffDisk(worker, name, () -> objects.rules().exceptionFor(name, bodyBytes) != null));
  }

  /**
   * Repeats an operator's purge of an object, if a rock store may have brought it back. Returns
   * whether it may.
   */
  public boolean purgeAgain(int id) {
    long key = catalog.key(id);
    BooleanSupplier isPurged =
        () ->
            catalog.key(id) == key
                && catalog.state(id) == State.ABSENT
                && catalog.cause(id) == Cause.PURGED;
    ObjectName name =
        squid.rock() != null && isPurged.getAsBoolean() && !catalog.is(id, Flag.MARKER)
            ? catalog.name(id)
            : null;
    if (name != null) {
      enqueue(new OffDisk(0, name, isPurged));
    }
    return name != null;
  }

  public boolean hasRoomInQueue() {
    return offDisk.size() < MAX_QUEUED_OFF_DISK;
  }

  private void enqueue(OffDisk purge) {
    if (hasRoomInQueue()
        && purge.isStillUnwanted().getAsBoolean()
        && purge.name().isPurgeable(objects.rules().purgeHelper())) {
      offDisk.add(purge);
    }
  }

  /** A client has asked for a range of the object with this store key. */
  public void onRangeRead(long key) {
    rangeReads.add(key, scheduler.seconds());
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
    rangeReads.expire(scheduler.seconds(), this::reprieveIfSpared);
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
    health.watch(
        "taking back victims",
        scheduler.forEach(
            count,
            i -> {
              if (catalog.count(state) > 0) {
                takeBack(catalog.oldest(state));
              }
            }));
  }

  private void purgeUnwanted() {
    while (catalog.count(State.UNWANTED) > 0 && mayPurge()) {
      int id = catalog.oldest(State.UNWANTED);
      // New rules reach the objects a slice at a time, and may not have reached this one.
      objects.review(id);
      if (catalog.state(id) == State.UNWANTED) {
        purge(id);
      }
    }
  }

  private boolean mayPurge() {
    int underWay = throttle.isWary() ? Math.max(inFlight, catalog.count(State.PURGING)) : inFlight;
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
        && (rangeReads.contains(catalog.key(victim))
            || outages.isDown(requireNonNull(catalog.name(victim)).url()))) {
      objects.setAside(victim, State.SPARED);
      return true;
    }
    objects.setAside(victim, State.DOOMED);
    objects.review(victim);
    if (catalog.state(victim) != State.DOOMED || catalog.disk(victim) != disk.number()) {
      return true;
    }
    if (!disk.isSteerable()) {
      // Rock overwrites objects without a word. Assume that it has, to keep the catalog bounded.
      objects.depart(victim, Cause.REMOVED_BY_SQUID);
    } else if (disk.isRock() && !Remover.freesSlots(disk, nameToPurge(victim))) {
      objects.setAside(victim, State.UNREACHABLE);
    } else {
      catalog.setCause(victim, Cause.EVICTED);
      purge(victim);
    }
    return true;
  }

  private ObjectName nameToPurge(int id) {
    ObjectName name = requireNonNull(catalog.name(id));
    return catalog.is(id, Flag.MARKER) ? name.asMarker() : name;
  }

  private void purge(int id) {
    long key = catalog.key(id);

    objects.setAside(id, State.PURGING);
    accepted.remove(id);
    send(
        catalog.disk(id),
        nameToPurge(id),
        reply -> {
          if (catalog.state(id) == State.PURGING && catalog.key(id) == key) {
            onReply(id, reply);
          }
        });
  }

  private void send(int disk, ObjectName name, Consumer<SquidGateway.Result> callback) {
    remover.fromDisk(disk, name, counted(name, callback));
  }

  /** Counts a purge as under way until the callback that this returns is called. */
  private Consumer<SquidGateway.Result> counted(
      ObjectName name, Consumer<SquidGateway.Result> callback) {
    inFlight++;
    throttle.onSent();
    health.count(Counter.PURGES);
    return reply -> {
      inFlight--;
      if (LOG.isDebugEnabled()) {
        LOG.debug("PURGE {} got {}.", Urls.withoutQuery(name.url()), reply.status());
      }
      if (!reply.isFailure()) {
        throttle.onAccepted();
        refusals.onAccepted(this::reprieveIfSpared);
      }
      callback.accept(reply);
      steer();
    };
  }

  private void onReply(int id, SquidGateway.Result reply) {
    switch (reply.outcome()) {
      case FOUND -> accepted.put(id, scheduler.millis());
      case GONE -> {
        Disk disk = squid.disk(catalog.disk(id));
        if (disk != null) {
          disk.onReleased(catalog.bytes(id));
        }
        onReleased(id);
      }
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
        onRefused(id);
      }
    }
  }

  private void onRefused(int id) {
    if (refusals.onRefused(catalog.key(id))) {
      LOG.debug("Squid will not purge one object, which is left to it.");
      objects.setAside(id, State.UNREACHABLE);
      return;
    }
    objects.setAside(id, isUnwanted(id) ? State.UNWANTED : State.SPARED);
    throttle.pause();
    if (!testingRefusal) {
      testingRefusal = true;
      send(
          catalog.disk(id),
          NOTHING,
          reply -> {
            testingRefusal = false;
            if (reply.isFailure()) {
              throttle.onAllRefused(reply);
            }
          });
    }
  }

  private void reprieveIfSpared(long key) {
    int id = catalog.find(key);
    if (id != IdList.NONE && catalog.state(id) == State.SPARED) {
      objects.reprieve(id);
    }
  }

  private boolean isUnwanted(int id) {
    return catalog.cause(id) == Cause.PURGED || catalog.cause(id) == Cause.EXCEPTED;
  }

  private void takeBack(int id) {
    if (isUnwanted(id)) {
      objects.setAside(id, State.UNWANTED);
    } else {
      objects.reprieve(id);
    }
  }

  private void complete(int id) {
    accepted.remove(id);
    refusals.forget(catalog.key(id));
    if (catalog.cause(id) == Cause.EVICTED && !catalog.is(id, Flag.MARKER)) {
      removals.onOwnEviction();
      health.count(Counter.EVICTIONS);
      health.add(Counter.EVICTED_BYTES, catalog.bytes(id));
      recent.addFirst(
          new Activity.Evicted(
              requireNonNull(catalog.name(id)).shownUrl(),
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
