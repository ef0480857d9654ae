package io.squidpilot.service.internal.steer;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.service.internal.catalog.State;

/** Assembles the control loop and keeps its time. */
public final class Pilot {
  private static final long TICK_MILLIS = 100;

  private static final int HISTORY_SHED_PER_TICK = 5000;
  private static final long PIN_TOUCH_SECONDS = 60;

  private final Context context;
  private final SquidPoller squid;
  private final Outages outages = new Outages();
  private final SpaceReservations downloads;
  private final Evictor evictor;
  private final Prober prober;
  private final Reconciler reconciler;
  private final Admission admission;
  private final AccessLogTracker feed;
  private final StoreLogTracker storeLog;
  private long pinsTouchedAt;

  public Pilot(Context context) {
    this.context = context;
    squid = new SquidPoller(context);
    SizeEstimator sizes = new SizeEstimator(context, squid);
    downloads = new SpaceReservations(context, squid);
    evictor = new Evictor(context, squid, outages);
    prober = new Prober(context);
    reconciler = new Reconciler(context, squid, sizes, prober);
    admission = new Admission(context, sizes, downloads, evictor);
    feed = new AccessLogTracker(context, squid, sizes, downloads, outages, evictor);
    feed.addListener(admission::onDemand);
    storeLog = new StoreLogTracker(context, squid, sizes, downloads, evictor, reconciler);
  }

  /** Begins to watch and steer. Call on the event loop. */
  public void start() {
    evictor.takeBack(State.PURGING);
    evictor.takeBack(State.SPARED);
    squid.start(guarded("reading Squid's report", this::onReport));
    every(TICK_MILLIS, "steering", this::tick);
  }

  /** Repeats a task on the event loop, whatever it throws. */
  public void every(long millis, String activity, Runnable task) {
    context.loop().scheduleWithFixedDelay(guarded(activity, task), millis, millis, MILLISECONDS);
  }

  public Context context() {
    return context;
  }

  public SquidPoller squid() {
    return squid;
  }

  public Outages outages() {
    return outages;
  }

  public Evictor evictor() {
    return evictor;
  }

  public Reconciler reconciler() {
    return reconciler;
  }

  public Admission admission() {
    return admission;
  }

  public AccessLogTracker feed() {
    return feed;
  }

  public StoreLogTracker storeLog() {
    return storeLog;
  }

  private void tick() {
    storeLog.settleOverdue();
    downloads.expire();
    evictor.expire();
    if (outages.expire(context.seconds())) {
      evictor.takeBack(State.SPARED);
    }
    evictor.steer();
    context
        .holdings()
        .setHistoryLimit(HistoryLimit.under(context, Runtime.getRuntime().maxMemory()));
    context.holdings().shedHistory(HISTORY_SHED_PER_TICK);
  }

  private void onReport() {
    if (!squid.disks().isEmpty()) {
      // The policy may have what it has now, and whatever room is left under the targets.
      Cache cache = context.holdings().ranking().cache();
      long underWay = context.catalog().bytesIn(State.ARRIVING) + squid.sum(Disk::announced);
      long room = cache.usedBytes() + underWay - squid.sum(Disk::excess);
      cache.setCapacity(Math.max(room, squid.sum(Disk::target) / 10));
    }
    reconciler.onReport();
    boolean squidEvicts = squid.disks().stream().anyMatch(Disk::isAtLowMark);
    if (context.seconds() - pinsTouchedAt >= (squidEvicts ? 1 : PIN_TOUCH_SECONDS)) {
      pinsTouchedAt = context.seconds();
      prober.touchPinned();
    }
  }

  private Runnable guarded(String activity, Runnable task) {
    return () -> {
      try {
        task.run();
      } catch (RuntimeException e) {
        context.health().internalError(activity, e);
      }
    };
  }
}
