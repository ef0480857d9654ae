package io.squidpilot.service.internal.steer;

import io.squidpilot.engine.text.Units;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.health.Problem;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.catalog.State;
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

  /** Drift can hide when errors cancel out, so a comparison is made this often in any case. */
  private static final long ROUTINE_SECONDS = 6 * 3600;

  private final Context context;
  private final SquidPoller squid;
  private final SizeEstimator sizes;
  private final Prober prober;
  private @Nullable DiskScan scan;
  private boolean running;
  private boolean unreadable;
  private String comparedStart = "never";
  private int driftingReports;
  private long previousDrift;
  private long finishedAt;
  private long pauseSeconds = MIN_PAUSE_SECONDS;

  Reconciler(Context context, SquidPoller squid, SizeEstimator sizes, Prober prober) {
    this.context = context;
    this.squid = squid;
    this.sizes = sizes;
    this.prober = prober;
  }

  public boolean isRunning() {
    return running;
  }

  void onFileChanged(int disk, int fileno) {
    if (scan != null) {
      scan.onFileChanged(disk, fileno);
    }
  }

  void onReport() {
    long drift = squid.sum(disk -> Math.abs(disk.drift()));
    double tolerated = TOLERATED_DRIFT * squid.sum(disk -> disk.report().capacity());
    boolean steady = Math.abs(drift - previousDrift) <= tolerated;
    boolean orphans =
        context.catalog().bytesOnDisk() > squid.sum(Disk::catalogued) && !squid.disks().isEmpty();
    previousDrift = drift;
    driftingReports =
        drift > tolerated || orphans || hasNameless(tolerated) ? driftingReports + 1 : 0;
    if (driftingReports == 0) {
      pauseSeconds = MIN_PAUSE_SECONDS;
    }
    long idle = context.seconds() - finishedAt;
    boolean due =
        (driftingReports >= DRIFTING_REPORTS && idle >= pauseSeconds) || idle >= ROUTINE_SECONDS;
    if (!running && !squid.disks().isEmpty() && (due || !comparedStart.equals(squid.startTime()))) {
      pauseSeconds = due ? Math.min(2 * pauseSeconds, MAX_PAUSE_SECONDS) : MIN_PAUSE_SECONDS;
      compare(steady && driftingReports >= DRIFTING_REPORTS);
    }
  }

  private boolean hasNameless(double tolerated) {
    return context.catalog().bytesIn(State.UNREACHABLE) > tolerated;
  }

  /** While Squid rebuilds its index its size is not steady, and it would deny holding anything. */
  private void compare(boolean mayAsk) {
    running = true;
    comparedStart = squid.startTime();
    context.health().count(Counter.RESYNCS);
    unreadable = false;
    CompletableFuture<Void> steps = dropOrphans();
    for (Disk disk : squid.disks()) {
      if (disk.report().isSteerable()) {
        steps = steps.thenCompose(done -> compare(disk, mayAsk));
      }
    }
    steps.whenComplete(
        (done, failure) -> {
          running = false;
          scan = null;
          finishedAt = context.seconds();
          if (!unreadable) {
            context.health().clear(Problem.CACHE_UNREADABLE);
          }
          if (failure != null) {
            context.health().internalError("comparing the catalog with Squid's disk", failure);
          } else if (!unreadable) {
            context.health().clear(Problem.STATE_REBUILT);
          }
        });
  }

  private CompletableFuture<Void> compare(Disk disk, boolean mayAsk) {
    DiskScan started = new DiskScan(context, disk, sizes);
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
              context
                  .health()
                  .raise(
                      Problem.CACHE_UNREADABLE,
                      "Cannot read %s/swap.state, so older objects are learnt as they are hit, and Squid evicts the rest. Add squidpilot's user to Squid's group."
                          .formatted(disk.report().path()));
              return mayAsk && disk.drift() < 0
                  ? prober.audit(disk)
                  : CompletableFuture.<Void>completedFuture(null);
            })
        .thenCompose(Function.identity());
  }

  /** Forgets objects in directories that Squid no longer has. */
  private CompletableFuture<Void> dropOrphans() {
    Catalog catalog = context.catalog();
    return context
        .slices()
        .forEach(
            catalog.idCount(),
            id -> {
              if (catalog.isOnDisk(id) && squid.disk(catalog.disk(id)) == null) {
                context.holdings().depart(id, Cause.VANISHED);
              }
            });
  }
}
