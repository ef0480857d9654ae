package io.squidpilot.service.internal.disk;

import io.squidpilot.service.internal.runtime.Scheduler;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;

/** Room that is promised to large replies from when ICAP announces them until they are on disk. */
public final class SpaceReservations {
  private static final int MAX_DOWNLOADS = 4096;
  private static final long MIN_SECONDS = 30;
  private static final long MAX_SECONDS = 3600;

  /** A promise whose end we miss expires as if the download were this slow. */
  private static final long SLOW_BYTES_PER_SECOND = 100_000;

  /** A write may still be going on when its transaction is logged. */
  private static final long SECONDS_AFTER_END = 2;

  /** Anything smaller than this share of a disk fits in the margin under Squid's low mark. */
  private static final double MIN_SHARE = 0.002;

  private static final long ALWAYS_LARGE_BYTES = 4 << 20;

  /** Origins announce what they like, so all of them together may empty only this much. */
  private static final double MAX_SHARE = 0.5;

  private record Promise(Disk disk, long bytes, long expiresAt) {}

  private final Long2ObjectMap<Promise> promises = new Long2ObjectOpenHashMap<>();
  private final SquidPoller squid;
  private final Scheduler scheduler;

  public SpaceReservations(SquidPoller squid, Scheduler scheduler) {
    this.squid = squid;
    this.scheduler = scheduler;
  }

  /**
   * Promises room on the worker's emptiest disk. Returns whether to make it at once: several
   * downloads now wait, or a rock store would evict by itself while it writes.
   */
  public boolean announce(long key, int worker, long bytes) {
    Disk disk = null;
    for (Disk candidate : squid.disks()) {
      if (candidate.worker() == worker && (disk == null || candidate.excess() < disk.excess())) {
        disk = candidate;
      }
    }
    if (disk == null || promises.size() >= MAX_DOWNLOADS || promises.containsKey(key)) {
      return false;
    }
    long capacity = disk.report().capacity();
    long promised = Math.min(bytes, (long) (MAX_SHARE * capacity) - disk.announced());
    if (bytes < Math.min(ALWAYS_LARGE_BYTES, MIN_SHARE * capacity)
        || bytes > capacity
        || promised <= 0) {
      return false;
    }
    disk.announce(promised);
    long seconds = Math.min(MAX_SECONDS, MIN_SECONDS + bytes / SLOW_BYTES_PER_SECOND);
    promises.put(key, new Promise(disk, promised, scheduler.seconds() + seconds));
    return promises.size() > 1 || disk.isRock();
  }

  /** The object was stored, or will not be. */
  public void settle(long key) {
    Promise promise = promises.remove(key);
    if (promise != null) {
      promise.disk().announce(-promise.bytes());
    }
  }

  public void onTransactionEnd(long key) {
    Promise promise = promises.get(key);
    if (promise != null) {
      promises.put(
          key,
          new Promise(promise.disk(), promise.bytes(), scheduler.seconds() + SECONDS_AFTER_END));
    }
  }

  /** Withdraws overdue promises, or all of them if Squid is away. */
  public void expire() {
    for (long key : promises.keySet().toLongArray()) {
      if (!squid.isReachable() || promises.get(key).expiresAt() <= scheduler.seconds()) {
        settle(key);
      }
    }
  }
}
