package io.squidpilot.service.internal;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.HistoryLimit;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.State;
import io.squidpilot.service.internal.disk.Disk;
import io.squidpilot.service.internal.disk.SpaceReservations;
import io.squidpilot.service.internal.disk.SquidPoller;
import io.squidpilot.service.internal.evict.Evictor;
import io.squidpilot.service.internal.reconcile.Prober;
import io.squidpilot.service.internal.reconcile.Reconciler;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.runtime.Scheduler;

/** What steering does on the clock, and after each of Squid's reports. */
final class ControlLoop {
  private static final int HISTORY_SHED_PER_TICK = 5000;
  private static final long PIN_TOUCH_SECONDS = 60;

  private final ObjectTracker objects;
  private final SquidPoller squid;
  private final SpaceReservations reservations;
  private final Evictor evictor;
  private final Reconciler reconciler;
  private final Prober prober;
  private final LiveConfig config;
  private final Scheduler scheduler;
  private final Health health;
  private final Catalog catalog;
  private long pinsTouchedAt;

  ControlLoop(
      ObjectTracker objects,
      SquidPoller squid,
      SpaceReservations reservations,
      Evictor evictor,
      Reconciler reconciler,
      Prober prober,
      LiveConfig config,
      Scheduler scheduler,
      Health health) {
    this.objects = objects;
    this.squid = squid;
    this.reservations = reservations;
    this.evictor = evictor;
    this.reconciler = reconciler;
    this.prober = prober;
    this.config = config;
    this.scheduler = scheduler;
    this.health = health;
    this.catalog = objects.catalog();
  }

  void start() {
    evictor.takeBack(State.PURGING);
    evictor.takeBack(State.SPARED);
    squid.start(this::onReport);
  }

  void tick() {
    reservations.expire();
    evictor.expire();
    evictor.steer();
    objects.setHistoryLimit(
        HistoryLimit.under(
            config.get(Settings.HISTORY), Runtime.getRuntime().maxMemory(), catalog, health));
    objects.shedHistory(HISTORY_SHED_PER_TICK);
  }

  private void onReport() {
    if (!squid.disks().isEmpty()) {
      // The policy may have what it has now, and whatever room is left under the targets.
      Cache cache = objects.ranking().cache();
      cache.setEvictsAtRandom(squid.disks().stream().allMatch(Disk::isRock));
      long underWay = catalog.bytesIn(State.ARRIVING) + squid.sum(Disk::announced);
      long room = cache.usedBytes() + underWay - squid.sum(Disk::excess);
      cache.setCapacity(Math.max(room, squid.sum(Disk::target) / 10));
    }
    reconciler.onReport();
    boolean squidEvicts = squid.disks().stream().anyMatch(Disk::isAtLowMark);
    if (scheduler.seconds() - pinsTouchedAt >= (squidEvicts ? 1 : PIN_TOUCH_SECONDS)) {
      pinsTouchedAt = scheduler.seconds();
      prober.touchPinned();
    }
  }
}
