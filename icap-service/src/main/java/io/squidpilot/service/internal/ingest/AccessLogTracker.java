package io.squidpilot.service.internal.ingest;

import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.cache.Revalidation;
import io.squidpilot.engine.state.IdList;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.admit.Cacheability;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.catalog.Flag;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.Ranking;
import io.squidpilot.service.internal.catalog.State;
import io.squidpilot.service.internal.disk.Disk;
import io.squidpilot.service.internal.disk.SizeEstimator;
import io.squidpilot.service.internal.disk.SpaceReservations;
import io.squidpilot.service.internal.disk.SquidPoller;
import io.squidpilot.service.internal.events.ClientRequest;
import io.squidpilot.service.internal.events.OwnFetch;
import io.squidpilot.service.internal.evict.Evictor;
import io.squidpilot.service.internal.evict.Outages;
import io.squidpilot.service.internal.evict.Removals;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.squid.AccessLogLine;
import io.squidpilot.service.internal.squid.ObjectName;
import io.squidpilot.service.internal.squid.StoreKeys;
import java.util.Comparator;
import java.util.Set;

/**
 * Follows the access log feed, which tells what clients ask for and the full name of each object.
 */
public final class AccessLogTracker {
  private static final Set<String> SAFE_METHODS =
      Set.of("OPTIONS", "TRACE", "PROPFIND", "REPORT", "SEARCH");

  private final StoreKeys keys = new StoreKeys();

  private final ObjectTracker objects;
  private final SquidPoller squid;
  private final SizeEstimator sizes;
  private final SpaceReservations reservations;
  private final Outages outages;
  private final Removals removals;
  private final Evictor evictor;
  private final Observers observers;
  private final LiveConfig config;
  private final Scheduler scheduler;
  private final Health health;
  private final Catalog catalog;
  private final MissCauses causes;

  public AccessLogTracker(
      ObjectTracker objects,
      SquidPoller squid,
      SizeEstimator sizes,
      SpaceReservations reservations,
      Outages outages,
      Removals removals,
      Evictor evictor,
      Observers observers,
      LiveConfig config,
      Scheduler scheduler,
      Health health) {
    this.objects = objects;
    this.squid = squid;
    this.sizes = sizes;
    this.reservations = reservations;
    this.outages = outages;
    this.removals = removals;
    this.evictor = evictor;
    this.observers = observers;
    this.config = config;
    this.scheduler = scheduler;
    this.health = health;
    this.catalog = objects.catalog();
    this.causes = new MissCauses(objects, sizes);
  }

  public void accept(AccessLogLine line) {
    if (line.method().equals("CONNECT")) {
      health.count(Counter.TUNNELS);
      return;
    }
    ObjectName name = line.name();
    if (line.tag().contains("DENIED") || !isOrdinary(name.url())) {
      return;
    }
    if (squid.disks().isEmpty() && line.wentToArrayMember()) {
      return; // This is an array's front, and the member counts the request.
    }
    int worker = config.workerOf(line.process());
    if (line.method().equals("PURGE")) {
      onChange(line, worker, name);
      return;
    }
    outages.observe(line);
    OwnFetch own = OwnFetch.markedBy(line.prefetchMarker());
    if (own != null) {
      onOwnFetch(own, line, name);
      return;
    }
    count(line);
    if (!line.method().equals("GET") && !line.method().equals("HEAD")) {
      onChange(line, worker, name);
    } else if (line.isHit()) {
      onHit(line, worker, name);
    } else {
      onMiss(line, worker, name);
    }
  }

  /**
   * A request that changes a resource makes Squid drop its copy, which the store log may tell
   * before or after.
   */
  private void onChange(AccessLogLine line, int worker, ObjectName name) {
    long key = keys.of(worker, false, name.url(), "");
    int id = catalog.find(key);
    if (id != IdList.NONE
        && line.status() < 400
        && !SAFE_METHODS.contains(line.method())
        && (removals.explain(key, line.startMillis())
            || (catalog.isOnDisk(id) && !catalog.state(id).isLeaving()))) {
      catalog.setCause(id, Cause.INVALIDATED);
      Disk disk = catalog.isOnDisk(id) ? squid.disk(catalog.disk(id)) : null;
      if (disk != null && disk.isRock()) {
        objects.depart(id, Cause.INVALIDATED); // No line of the store log will follow.
      }
    }
  }

  private static boolean isOrdinary(String url) {
    return url.length() <= Urls.MAX_LENGTH
        && url.contains("://")
        && !url.contains("/squid-internal-");
  }

  private void count(AccessLogLine line) {

    health.count(Counter.REQUESTS);
    health.add(Counter.SERVED_BYTES, line.bytes());
    if (line.isHit()) {
      health.count(Counter.HITS);
      health.add(Counter.HIT_BYTES, line.bytes());
      health.add(Counter.STALE_HITS, line.isStaleHit() ? 1 : 0);
    }
  }

  private void onOwnFetch(OwnFetch kind, AccessLogLine line, ObjectName name) {
    long key = keys.of(config.workerOf(line.process()), false, name.url(), name.varyMark());
    reservations.onTransactionEnd(key);
    observers.tell(observer -> observer.onOwnFetch(kind, line, key));
    int id = catalog.find(key);
    if (id == IdList.NONE) {
      return;
    }
    catalog.set(id, Flag.JUDGED, false);
    if (catalog.state(id) == State.ARRIVING && !catalog.is(id, Flag.MARKER)) {
      objects.name(id, name);
      objects.settle(id, false);
    }
  }

  private void onHit(AccessLogLine line, int worker, ObjectName name) {
    long key = keys.of(worker, false, name.url(), name.varyMark());
    int id = findHeld(line, worker, name, key);
    if (id == IdList.NONE) {
      id = objects.track(key);
      learnFromHit(id, line, worker, name);
    }
    noteRequest(id, line);
    State state = catalog.state(id);
    if (state == State.DOOMED || state == State.SPARED) {
      objects.reprieve(id);
    } else if (state == State.ARRIVING) {
      catalog.set(id, Flag.MISS_OWED, true);
      objects.settle(id, false);
    }
    catalog.countHits(id, 1, line.timeMillis() / 1000);
    tellPolicy(id, line, worker, name, Cause.NONE);
    if (catalog.missCause(id).isUncacheable()) {
      catalog.setMissCause(id, Cause.NONE); // The hit disproves it.
    }
    if (state == State.ABSENT) {
      purgeIfExcepted(line, worker, name);
    }
  }

  private void noteRequest(int id, AccessLogLine line) {
    if (line.hasRange()) {
      evictor.onRangeRead(catalog.key(id));
    }
    if (line.isRenamed()) {
      objects.onClientUrl(id, line.url());
    }
  }

  /** Squid may hold it in memory, or be about to tell of its write. */
  private void purgeIfExcepted(AccessLogLine line, int worker, ObjectName name) {
    if (!objects.rules().exceptions().rules().isEmpty()) {
      evictor.purgeIfExcepted(
          worker, name.withClientUrl(line.url()), line.status() == 200 ? sizes.bodyOf(line) : -1);
      evictor.steer();
    }
  }

  /** The object on disk that served a hit, or {@link IdList#NONE}. */
  private int findHeld(AccessLogLine line, int worker, ObjectName name, long key) {
    int id = catalog.find(key);
    if (catalog.isOnDisk(id) && !catalog.is(id, Flag.MARKER)) {
      // What is ranked has its name, and looking would cost a wait for memory.
      if (catalog.state(id) != State.RANKED && AccessLogLine.canName(name)) {
        objects.name(id, name);
      }
      return id;
    }
    if (!AccessLogLine.canName(name) || !name.isVariant()) {
      // Which variant it was is unknown, so a URL's variants take turns at being credited.
      int variant =
          objects
              .variants()
              .rotate(name.isVariant() ? keys.of(worker, false, name.url(), "") : key);
      if (variant != IdList.NONE) {
        return variant;
      }
    }
    int head =
        line.method().equals("HEAD")
            ? catalog.find(keys.of(worker, true, name.url(), name.varyMark()))
            : IdList.NONE;
    return catalog.isOnDisk(head) ? head : IdList.NONE;
  }

  /** A hit on something that we do not know proves that it is there, if Squid has more than we. */
  private void learnFromHit(int id, AccessLogLine line, int worker, ObjectName name) {
    boolean whole =
        line.status() == 200 && line.method().equals("GET") && AccessLogLine.canName(name);
    boolean leftSince =
        catalog.is(id, Flag.EVER_STORED) && catalog.changedAt(id) + 1 >= line.timeMillis() / 1000;
    if (evictor.purgeAgain(id) || !whole || leftSince || catalog.isOnDisk(id)) {
      return;
    }
    objects.name(id, name);
    catalog.setBodyBytes(id, sizes.bodyOf(line));
    Disk disk =
        squid.disks().stream()
            .filter(d -> d.worker() == worker)
            .max(Comparator.comparingLong(Disk::drift))
            .orElse(null);
    if (disk != null && disk.drift() > 0) {
      long bytes = sizes.onDisk(disk.number(), name.url().length(), sizes.bodyOf(line));
      catalog.set(id, Flag.MARKER, false);
      objects.arrive(id, disk.number(), Catalog.UNKNOWN_FILE, bytes, scheduler.seconds());
      objects.settle(id, false);
    } else if (line.tag().contains("MEM_HIT")) {
      catalog.setCause(id, Cause.MEMORY_ONLY);
    }
  }

  private void onMiss(AccessLogLine line, int worker, ObjectName name) {
    long key = keys.of(worker, line.method().equals("HEAD"), name.url(), name.varyMark());
    reservations.onTransactionEnd(key);
    boolean released = removals.explain(key, line.startMillis());
    Cause shown = Cacheability.of(line);
    int id = objects.track(key);
    if (catalog.isOnDisk(id) && catalog.is(id, Flag.MARKER)) {
      return;
    }
    if (MissCauses.isAboutStatus(shown) && catalog.state(id) != State.ARRIVING) {
      onOtherAnswer(id, line, name, shown);
      return;
    }
    sizes.observe(line);
    Cause obstacle = causes.record(id, line, name, shown, released);
    learnFromMiss(id, line, name, obstacle);
    noteRequest(id, line);
    catalog.countMiss(id, line.bytes(), line.elapsedMillis(), line.timeMillis() / 1000);
    if (!catalog.is(id, Flag.MISS_OWED)) {
      tellPolicy(id, line, worker, name, obstacle);
    }
    catalog.set(id, Flag.MISS_OWED, false);
    catalog.set(id, Flag.JUDGED, false);
    catalog.set(id, Flag.VETOED, line.vetoed());
    catalog.set(id, Flag.MISS_LOGGED, catalog.state(id) != State.ARRIVING && !line.vetoed());
    if (catalog.state(id) == State.ARRIVING) {
      objects.settle(id, false);
      evictor.steer();
    } else if (obstacle == Cause.EXCEPTED && !line.vetoed() && !catalog.isOnDisk(id)) {
      purgeIfExcepted(line, worker, name);
    }
  }

  private void learnFromMiss(int id, AccessLogLine line, ObjectName name, Cause obstacle) {
    if (obstacle == Cause.EXCEPTED && !catalog.isOnDisk(id)) {
      objects.nameExcepted(id, name);
    } else if (AccessLogLine.canName(name) || !catalog.isOnDisk(id)) {
      objects.name(id, name);
    }
    if (!catalog.isOnDisk(id)) {
      catalog.setBodyBytes(id, line.status() == 200 ? sizes.bodyOf(line) : -1);
    }
  }

  /**
   * A redirect, an error or a 304 is remembered for {@code why} and {@code misses}. The policy
   * hears nothing.
   */
  private void onOtherAnswer(int id, AccessLogLine line, ObjectName name, Cause cause) {
    if (!catalog.hasName(id)) {
      objects.name(id, name);
    }
    noteRequest(id, line);
    if (catalog.state(id) == State.ABSENT && !catalog.is(id, Flag.MARKER)) {
      catalog.setCause(id, cause, line.timeMillis() / 1000);
      if (cause != Cause.NOT_MODIFIED && !catalog.is(id, Flag.EVER_STORED)) {
        catalog.setMissCause(id, cause);
        catalog.countMiss(id, line.bytes(), line.elapsedMillis(), line.timeMillis() / 1000);
      }
    }
  }

  private void tellPolicy(int id, AccessLogLine line, int worker, ObjectName name, Cause obstacle) {
    Ranking ranking = objects.ranking();
    long size =
        catalog.isOnDisk(id)
            ? catalog.bytes(id)
            : sizes.onDisk(Disk.numberOf(worker, 0), name.url().length(), sizes.bodyOf(line));
    Request request = ranking.describe(id, name, size, line.client(), line.timeMillis());
    request.padding = sizes.paddingOf(size, name.url().length(), sizes.bodyOf(line));
    request.sent = line.bytes();
    request.storable = obstacle == Cause.NONE;
    request.revalidation = line.isHit() ? revalidationOfHit(line) : revalidationOfMiss(id);
    request.hasValidator = !line.isHit() && line.hasValidator();
    ClientRequest asked = new ClientRequest(line, catalog.key(id), name, request, obstacle);
    observers.tell(observer -> observer.onRequest(asked));
    // A victim may yet be taken back, and the policy expects to find it as it left it.
    if (ranking.cache().holds(id)
        || catalog.state(id) == State.ABSENT
        || catalog.state(id) == State.ARRIVING) {
      ranking.cache().record(request);
    } else if (catalog.state(id) == State.PREFETCHED) {
      // To the policy this is the miss that brings the object in.
      ranking.cache().record(request);
      objects.settle(id, false);
    }
  }

  private static Revalidation revalidationOfHit(AccessLogLine line) {
    return line.tag().contains("UNMODIFIED") ? Revalidation.UNCHANGED : Revalidation.NONE;
  }

  private Revalidation revalidationOfMiss(int id) {
    return switch (catalog.missCause(id)) {
      case CHANGED, REPLACED, RELOADED, INVALIDATED, PURGED -> Revalidation.REPLACED;
      default -> Revalidation.NONE;
    };
  }
}
