package io.squidpilot.service.internal.reconcile;

import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.disk.SquidPoller;
import io.squidpilot.service.internal.evict.Evictor;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.Scheduler;
import java.util.concurrent.CompletableFuture;

/**
 * Does an operator's purges again after Squid has started, since a rock store then brings back what
 * has not been overwritten. Squid does not say when it has loaded the store, so this is done at
 * growing intervals for over an hour.
 */
public final class PurgeRepeater {
  private static final long LONGEST_PAUSE_SECONDS = 4096;

  private final Catalog catalog;
  private final SquidPoller squid;
  private final Evictor evictor;
  private final Scheduler scheduler;
  private final Health health;
  private CompletableFuture<Void> pass = CompletableFuture.completedFuture(null);
  private String start = "";
  private long pauseSeconds;
  private long dueAt;

  public PurgeRepeater(
      Catalog catalog, SquidPoller squid, Evictor evictor, Scheduler scheduler, Health health) {
    this.catalog = catalog;
    this.squid = squid;
    this.evictor = evictor;
    this.scheduler = scheduler;
    this.health = health;
  }

  /** Call once a second. */
  public void tick() {
    if (!start.equals(squid.identity().startTime())) {
      start = squid.identity().startTime();
      pauseSeconds = 1;
      dueAt = 0;
    }
    if (squid.rock() != null && pass.isDone() && scheduler.seconds() >= dueAt) {
      dueAt =
          pauseSeconds > LONGEST_PAUSE_SECONDS
              ? Long.MAX_VALUE
              : scheduler.seconds() + pauseSeconds;
      pauseSeconds *= 4;
      pass = scheduler.forEach(catalog.idCount(), evictor::purgeAgain, evictor::hasRoomInQueue);
      health.watch("repeating purges", pass);
    }
  }
}
