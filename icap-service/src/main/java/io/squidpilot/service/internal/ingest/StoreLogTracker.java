package io.squidpilot.service.internal.ingest;

import io.squidpilot.engine.state.IdList;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.catalog.Flag;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.State;
import io.squidpilot.service.internal.disk.Disk;
import io.squidpilot.service.internal.disk.SizeEstimator;
import io.squidpilot.service.internal.disk.SpaceReservations;
import io.squidpilot.service.internal.disk.SquidPoller;
import io.squidpilot.service.internal.evict.Evictor;
import io.squidpilot.service.internal.evict.Removals;
import io.squidpilot.service.internal.reconcile.Reconciler;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.squid.ObjectName;
import io.squidpilot.service.internal.squid.ReplyDates;
import io.squidpilot.service.internal.squid.StoreKeys;
import io.squidpilot.service.internal.squid.StoreLogLine;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows the store log, which is the only proof of what is on disk. */
public final class StoreLogTracker {
  private static final Logger LOG = LoggerFactory.getLogger(StoreLogTracker.class);

  /** Longer than this, a logged miss is not the one that led to a write. */
  private static final long JOIN_SECONDS = 5;

  private static final int MAX_OVERDUE_PER_TICK = 5000;

  private final StoreKeys keys = new StoreKeys();
  private final ObjectTracker objects;
  private final SquidPoller squid;
  private final SizeEstimator sizes;
  private final SpaceReservations reservations;
  private final Removals removals;
  private final Evictor evictor;
  private final Reconciler reconciler;
  private final Consumer<String> copy;
  private final LiveConfig config;
  private final Scheduler scheduler;
  private final Health health;
  private final Catalog catalog;

  public StoreLogTracker(
      ObjectTracker objects,
      SquidPoller squid,
      SizeEstimator sizes,
      SpaceReservations reservations,
      Removals removals,
      Evictor evictor,
      Reconciler reconciler,
      Consumer<String> copy,
      LiveConfig config,
      Scheduler scheduler,
      Health health) {
    this.objects = objects;
    this.squid = squid;
    this.sizes = sizes;
    this.reservations = reservations;
    this.removals = removals;
    this.evictor = evictor;
    this.reconciler = reconciler;
    this.copy = copy;
    this.config = config;
    this.scheduler = scheduler;
    this.health = health;
    this.catalog = objects.catalog();
  }

  /** Takes one line from one of Squid's processes, counted from 0. */
  public void accept(int process, String line) {
    int worker = config.workerOf(process + 1L);
    copy.accept(line);
    StoreLogLine event = StoreLogLine.parse(line);
    if (event == null) {
      health.warn(
          Counter.MALFORMED_LINES,
          "Skipped an unreadable store log line: " + Printable.quote(Urls.withoutQuery(line)));
      return;
    }
    health.count(Counter.STORE_LINES);
    long key = StoreKeys.inWorker(worker, event.key());
    if (event.action() == StoreLogLine.Action.SO_FAIL) {
      onFailure(key);
    } else if (event.dir() >= 0 && event.dir() < Catalog.DIRS_PER_WORKER && event.fileno() >= 0) {
      int disk = Disk.numberOf(worker, event.dir());
      Disk known = squid.disk(disk);
      Disk rock = known != null && known.isRock() ? known : null;
      // Rock's own numbers change with each revalidation, and an object's place does not.
      int fileno = rock == null ? event.fileno() : rock.report().placeOf(event.keySum());
      reconciler.onFileChanged(disk, fileno);
      if (LOG.isDebugEnabled()) {
        LOG.debug(
            "{} file {} of disk {}: {}",
            event.action() == StoreLogLine.Action.SWAPOUT ? "Stored" : "Released",
            event.fileno(),
            disk,
            Urls.withoutQuery(event.url()));
      }
      if (event.action() == StoreLogLine.Action.SWAPOUT) {
        if (rock != null) {
          onRockWrite(rock, fileno, event);
        }
        onWrite(worker, disk, fileno, key, event);
      } else if (rock == null || catalog.isOnDisk(catalog.find(key))) {
        onRelease(disk, fileno, key, event);
      }
    }
  }

  /** Settles objects whose access log line is late, as with a slow client, or lost. */
  public void settleOverdue() {
    for (int i = 0; i < MAX_OVERDUE_PER_TICK && catalog.count(State.ARRIVING) > 0; i++) {
      int id = catalog.oldest(State.ARRIVING);
      if (Math.abs(scheduler.seconds() - catalog.changedAt(id)) < 2) {
        return;
      }
      catalog.set(id, Flag.MISS_OWED, true);
      objects.settle(id, false);
    }
  }

  /** A rock store does not log what it drops for the sake of a new object. */
  private void onRockWrite(Disk rock, int place, StoreLogLine event) {
    int displaced = catalog.findFile(rock.number(), place);
    if (displaced != IdList.NONE) {
      rock.onReleased(catalog.bytes(displaced));
      if (catalog.key(displaced) != event.key()) {
        countRemoval(displaced);
        objects.depart(
            displaced,
            catalog.state(displaced) == State.PURGING ? catalog.cause(displaced) : Cause.DISPLACED);
      }
    }
    if (rock.isSteerable() && rock.used() + event.bodyBytes() > rock.report().capacity()) {
      health.count(Counter.SQUID_EVICTIONS);
      removals.onRelease(0);
    }
  }

  private void onWrite(int worker, int disk, int fileno, long key, StoreLogLine event) {
    int id = objects.track(key);
    boolean justRequested = scheduler.seconds() - catalog.requestedAt(id) <= JOIN_SECONDS;
    if (catalog.is(id, Flag.VETOED) && (catalog.is(id, Flag.JUDGED) || justRequested)) {
      health.warn(
          Counter.VETOES_IGNORED,
          "Squid stored an object in spite of a veto. Put our store_miss line above any"
              + " store_miss allow.");
    }
    boolean missLogged = catalog.is(id, Flag.MISS_LOGGED) && justRequested;
    if (catalog.isOnDisk(id)) {
      objects.depart(id, Cause.REPLACED);
    }
    catalog.set(id, Flag.MISS_LOGGED, missLogged);
    catalog.set(id, Flag.HEAD, event.head());
    catalog.set(id, Flag.MARKER, event.isMarker());
    int nameLength = Math.max(event.url().length(), nameFromLog(id, worker, event));
    long bytes = sizes.onDisk(disk, nameLength, Math.max(0, event.bodyBytes()));
    objects.arrive(id, disk, fileno, bytes, scheduler.seconds());
    catalog.setBodyBytes(id, event.bodyBytes());
    ReplyDates dates = event.dates();
    objects
        .ranking()
        .cache()
        .policy()
        .onExpiry(id, dates.expiryMillis(scheduler.millis()), dates.lifetimeMillis());
    sizes.onStored(bytes);
    reservations.settle(key);
    health.count(Counter.STORED);
    health.add(Counter.STORED_BYTES, bytes);
    Disk target = squid.disk(disk);
    if (target != null) {
      target.onStored(bytes);
    }
    if (event.isMarker() && objects.variants().exist(key)) {
      objects.setAside(id, State.MARKER);
    } else if (missLogged) {
      objects.settle(id, false);
      evictor.steer();
    }
  }

  /**
   * Takes the logged URL if it hashes to the key, and drops an earlier name that does not. Returns
   * the length of a name that stays.
   */
  private int nameFromLog(int id, int worker, StoreLogLine event) {
    ObjectName known = catalog.name(id);
    if (known != null
        && keys.of(worker, event.head(), known.url(), known.varyMark()) == catalog.key(id)) {
      return known.url().length() + known.varyMark().length();
    }
    boolean exact = keys.of(worker, event.head(), event.url(), "") == catalog.key(id);
    catalog
        .names()
        .set(
            id,
            exact ? new ObjectName(event.url(), "", event.contentType()).toBytes() : new byte[0]);
    return 0;
  }

  private void onRelease(int disk, int fileno, long key, StoreLogLine event) {
    // An entry that is in use gets a private key before its release, so the file is what counts.
    int id = catalog.findFile(disk, fileno);
    if (id == IdList.NONE) {
      id = catalog.find(key);
      if (!catalog.isOnDisk(id) || catalog.fileno(id) != Catalog.UNKNOWN_FILE) {
        if (id == IdList.NONE && !event.hasPrivateKey()) {
          removals.onRelease(key);
        }
        return;
      }
    }
    Disk source = squid.disk(disk);
    boolean squeezed = source != null && source.isAtLowMark();
    if (source != null) {
      source.onReleased(catalog.bytes(id));
    }
    if (catalog.state(id) == State.PURGING) {
      evictor.onReleased(id);
      return;
    }
    if (isExcepted(id)) {
      // It was purged on its access log line, before we knew of the write.
      objects.depart(id, Cause.EXCEPTED);
      return;
    }
    health.add(Counter.SQUID_EVICTIONS, squeezed ? 1 : 0);
    countRemoval(id);
    objects.depart(id, causeOfRelease(id, event));
  }

  private void countRemoval(int id) {
    health.count(Counter.SQUID_REMOVALS);
    if (catalog.state(id) == State.PINNED) {
      health.warn(
          Counter.PINS_LOST,
          "Squid evicted or replaced a pinned object. It is pinned again when next stored.");
    }
  }

  private boolean isExcepted(int id) {
    return catalog.state(id) == State.UNWANTED
        ? catalog.cause(id) == Cause.EXCEPTED
        : catalog.missCause(id) == Cause.EXCEPTED && !catalog.hasName(id);
  }

  private Cause causeOfRelease(int id, StoreLogLine event) {
    if (catalog.cause(id) == Cause.INVALIDATED) {
      return Cause.INVALIDATED;
    }
    boolean missed =
        catalog.is(id, Flag.MISS_LOGGED)
            && scheduler.seconds() - catalog.requestedAt(id) <= JOIN_SECONDS;
    if (missed || event.hasPrivateKey() || catalog.is(id, Flag.JUDGED)) {
      return Cause.REPLACED;
    }
    if (!catalog.is(id, Flag.MARKER) && !catalog.is(id, Flag.HEAD)) {
      removals.onRelease(catalog.key(id));
    }
    return Cause.REMOVED_BY_SQUID;
  }

  private void onFailure(long key) {
    health.count(Counter.STORE_FAILURES);
    reservations.settle(key);
    int id = catalog.find(key);
    if (id != IdList.NONE && !catalog.isOnDisk(id)) {
      catalog.setCause(id, Cause.DISK_FULL, scheduler.seconds());
    }
  }
}
