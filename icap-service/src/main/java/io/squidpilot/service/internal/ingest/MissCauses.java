package io.squidpilot.service.internal.ingest;

import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.catalog.Flag;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.State;
import io.squidpilot.service.internal.disk.SizeEstimator;
import io.squidpilot.service.internal.squid.AccessLogLine;
import io.squidpilot.service.internal.squid.ObjectName;

/**
 * Works out why a logged request missed, and whether anything keeps its reply from being stored.
 */
final class MissCauses {
  private final ObjectTracker objects;
  private final Catalog catalog;
  private final SizeEstimator sizes;

  MissCauses(ObjectTracker objects, SizeEstimator sizes) {
    this.objects = objects;
    this.catalog = objects.catalog();
    this.sizes = sizes;
  }

  /**
   * Notes both in the catalog, before the miss is counted there.
   *
   * @param shown the obstacle that the line itself shows
   * @param released whether Squid dropped a copy during this request
   * @return the obstacle, or {@link Cause#NONE}
   */
  Cause record(int id, AccessLogLine line, ObjectName name, Cause shown, boolean released) {
    // The store log may have told of this very fetch already.
    boolean stored = catalog.state(id) == State.ARRIVING || catalog.is(id, Flag.MISS_OWED);
    Cause before = stored ? catalog.missCause(id) : catalog.cause(id);
    boolean hadCopy = released || (catalog.isOnDisk(id) && !stored);
    if (line.isComplete()) {
      catalog.set(id, Flag.STALE, shown == Cause.STALE_AT_ONCE);
    }
    // Misses are counted to tell what was fetched in vain, and these fetched something else.
    if (isAboutStatus(before) && !isAboutStatus(shown)) {
      catalog.forgetMisses(id);
    }

    Cause obstacle = stored ? Cause.NONE : obstacle(id, line, name, shown);
    Cause cause = obstacle != Cause.NONE ? obstacle : causeOfMiss(id, line, before, hadCopy);

    catalog.setMissCause(id, cause);
    if (catalog.isOnDisk(id)) {
      return obstacle;
    }
    if (obstacle != Cause.NONE || (!stored && willRepeat(cause, name))) {
      catalog.setCause(id, cause, line.timeMillis() / 1000);
      return cause;
    }
    if (isWriteToCome(id, line, before, released)) {
      catalog.setCause(id, Cause.NONE);
    }
    return Cause.NONE;
  }

  /** Under a name that stands for many variants, a repeated miss proves nothing. */
  private static boolean willRepeat(Cause cause, ObjectName name) {
    return (cause == Cause.NOT_STORED || cause == Cause.FROM_PEER) && AccessLogLine.canName(name);
  }

  /** It is, unless this very fetch has been vetoed, found no room or been evicted again. */
  private boolean isWriteToCome(int id, AccessLogLine line, Cause before, boolean released) {
    boolean lostAgain =
        before.isLackOfRoom() && !released && catalog.changedAt(id) >= line.startMillis() / 1000;
    return !line.vetoed() && !lostAgain;
  }

  /** Whether the answer was no copy of the object at all. */
  static boolean isAboutStatus(Cause cause) {
    return cause == Cause.REDIRECT || cause == Cause.ERROR || cause == Cause.NOT_MODIFIED;
  }

  private Cause obstacle(int id, AccessLogLine line, ObjectName name, Cause shown) {
    long body = sizes.bodyOf(line);
    if (objects
            .rules()
            .exceptionFor(name.withClientUrl(line.url()), line.status() == 200 ? body : -1)
        != null) {
      return Cause.EXCEPTED;
    }
    Cause judged = catalog.cause(id);
    if (!line.isComplete()
        && catalog.is(id, Flag.JUDGED)
        && (judged == Cause.AUTHORIZED || judged == Cause.STALE_AT_ONCE)) {
      return judged;
    }
    return shown == Cause.NONE && sizes.isTooLarge(body) ? Cause.TOO_LARGE : shown;
  }

  private Cause causeOfMiss(int id, AccessLogLine line, Cause before, boolean hadCopy) {
    if (line.forcesReload()) {
      return Cause.RELOADED;
    }
    if (line.tag().contains("REFRESH")) {
      return Cause.CHANGED;
    }
    if (hadCopy || (before == Cause.NONE && catalog.requestedAt(id) > line.startMillis() / 1000)) {
      return Cause.REPLACED;
    }
    if (before != Cause.NONE || catalog.misses(id) == 0) {
      return before;
    }
    return line.cameFromPeer() ? Cause.FROM_PEER : Cause.NOT_STORED;
  }
}
