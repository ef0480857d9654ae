package io.squidpilot.service.internal.reconcile;

import io.squidpilot.engine.text.Units;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.health.Problem;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.disk.Disk;
import io.squidpilot.service.internal.disk.SizeEstimator;
import io.squidpilot.service.internal.disk.SquidPoller;
import io.squidpilot.service.internal.gateway.SquidGateway;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.Scheduler;
import java.io.UncheckedIOException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Brings the catalog back in line with Squid: at the start, when Squid restarts, and whenever their
 * sizes drift apart. It reads Squid's files where it may, and otherwise asks Squid.
 */
public final class Reconciler {
  private static final Logger LOG = LoggerFactory.getLogger(Reconciler.class);
  private static final double TOLERATED_DRIFT = 0.005;
  private static final int DRIFTING_REPORTS = 3;
  private static final long MIN_PAUSE_SECONDS = 2;
  private static final long MAX_PAUSE_SECONDS = 600;

  /** A comparison reads all of a rock store, so it may take only a small share of the time. */
  private static final long REST_PER_SECOND = 10;

  /** Drift can hide when errors cancel out, so a comparison is made this often in any case. */
  private static final long ROUTINE_SECONDS = 6 * 3600;

  private final ObjectTracker objects;
  private final SquidPoller squid;
  private final SizeEstimator sizes;
  private final Prober prober;
  private final SquidGateway gateway;
  private final Scheduler scheduler;
  private final Health health;
  private final Catalog catalog;
  private @Nullable DiskScan scan;
  private CompletableFuture<Void> comparison = CompletableFuture.completedFuture(null);
  private boolean unreadable;
  private String comparedStart = "never";
  private int driftingReports;
  private long previousDrift;
  private long finishedAt;
  private long restSeconds;
  private long pauseSeconds = MIN_PAUSE_SECONDS;

  public Reconciler(
      ObjectTracker objects,
      SquidPoller squid,
      SizeEstimator sizes,
      Prober prober,
      SquidGateway gateway,
      Scheduler scheduler,
      Health health) {
    this.objects = objects;
    this.squid = squid;
    this.sizes = sizes;
    this.prober = prober;
    this.gateway = gateway;
    this.scheduler = scheduler;
    this.health = health;
    this.catalog = objects.catalog();
  }

  public boolean isRunning() {
    return !comparison.isDone();
  }

  public void onFileChanged(int disk, int fileno) {
    if (scan != null) {
      scan.onFileChanged(disk, fileno);
    }
  }

  public void onReport() {
    long drift = squid.sum(disk -> Math.abs(disk.drift()));
    double tolerated = TOLERATED_DRIFT * squid.sum(disk -> disk.report().capacity());
    boolean steady = Math.abs(drift - previousDrift) <= tolerated;
    boolean orphans =
        catalog.bytesOnDisk() > squid.sum(Disk::catalogued) && !squid.disks().isEmpty();
    previousDrift = drift;
    driftingReports =
        drift > tolerated || orphans || catalog.namelessBytes() > tolerated
            ? driftingReports + 1
            : 0;
    if (driftingReports == 0) {
      pauseSeconds = MIN_PAUSE_SECONDS;
    }
    long idle = scheduler.seconds() - finishedAt;
    boolean due =
        (driftingReports >= DRIFTING_REPORTS && idle >= Math.max(pauseSeconds, restSeconds))
            || idle >= ROUTINE_SECONDS;
    if (!isRunning()
        && !squid.disks().isEmpty()
        && (due || !comparedStart.equals(squid.identity().startTime()))) {
      pauseSeconds = due ? Math.min(2 * pauseSeconds, MAX_PAUSE_SECONDS) : MIN_PAUSE_SECONDS;
      compare(steady && driftingReports >= DRIFTING_REPORTS);
    }
  }

  /** While Squid rebuilds its index its size is not steady, and it would deny holding anything. */
  private void compare(boolean mayAsk) {

    long startedAt = scheduler.seconds();
    comparedStart = squid.identity().startTime();
    health.count(Counter.RESYNCS);
    LOG.debug(
        "Comparing the catalog with Squid's disk, which has {} bytes more.",
        squid.sum(Disk::drift));
    unreadable = false;
    CompletableFuture<Void> steps = dropOrphans();
    for (Disk disk : squid.disks()) {
      if (disk.isSteerable()) {
        steps = steps.thenCompose(done -> compare(disk, mayAsk));
      }
    }
    comparison =
        steps.whenComplete(
            (done, failure) -> {
              scan = null;
              finishedAt = scheduler.seconds();
              restSeconds = REST_PER_SECOND * Math.max(0, finishedAt - startedAt - 1);
              if (!unreadable) {
                health.clear(Problem.CACHE_UNREADABLE);
              }
              if (failure != null) {
                health.internalError("comparing the catalog with Squid's disk", failure);
              } else if (!unreadable) {
                health.clear(Problem.STATE_REBUILT);
              }
            });
  }

  private CompletableFuture<Void> compare(Disk disk, boolean mayAsk) {
    DiskScan started =
        new DiskScan(disk, squid.identity().startedAt(), objects, sizes, gateway, scheduler);
    scan = started;
    return started
        .run()
        .handle(
            (changes, failure) -> {
              if (failure == null) {
                if (changes > 0) {
                  LOG.info(
                      "Brought {} in line with {}.",
                      Units.count(changes, "object"),
                      disk.report().path());
                }
                return CompletableFuture.<Void>completedFuture(null);
              }
              if (!(failure.getCause() instanceof UncheckedIOException)) {
                return CompletableFuture.<Void>failedFuture(failure);
              }
              unreadable = true;
              health.raise(
                  Problem.CACHE_UNREADABLE,
                  "Cannot read %s, so older objects are learnt as they are hit, and Squid evicts the rest. Add squidpilot's user to Squid's group%s."
                      .formatted(
                          disk.report().indexFile(),
                          disk.isRock() ? ", and run 'chmod g+r' on that file" : ""));
              return mayAsk && disk.drift() < 0
                  ? prober.audit(disk)
                  : CompletableFuture.<Void>completedFuture(null);
            })
        .thenCompose(Function.identity());
  }

  /** Forgets objects in directories that Squid no longer has. */
  private CompletableFuture<Void> dropOrphans() {

    return scheduler.forEach(
        catalog.idCount(),
        id -> {
          if (catalog.isOnDisk(id) && squid.disk(catalog.disk(id)) == null) {
            objects.depart(id, Cause.VANISHED);
          }
        });
  }
}
