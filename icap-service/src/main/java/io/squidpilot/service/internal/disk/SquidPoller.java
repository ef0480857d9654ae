package io.squidpilot.service.internal.disk;

import io.squidpilot.service.config.Settings;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.health.Problem;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.gateway.SquidGateway;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.socket.Addresses;
import io.squidpilot.service.internal.squid.CacheDir;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks Squid's cache manager, again and again, how large its disks are and whether it restarted.
 */
public final class SquidPoller {
  private static final Logger LOG = LoggerFactory.getLogger(SquidPoller.class);
  private static final long POLL_MILLIS = 500;
  private static final int POLLS_PER_INFO = 10;
  private static final int USUAL_BLOCK_BYTES = 4096;
  private static final int TOO_MANY_RESTARTS = 4;
  private static final long RESTARTS_KEPT_SECONDS = 600;

  private final SquidGateway gateway;
  private final Catalog catalog;
  private final LiveConfig config;
  private final Scheduler scheduler;
  private final Health health;

  private final @Nullable Disk[] byNumber = new Disk[Catalog.MAX_DISKS];
  private List<Disk> disks = List.of();
  private final Deque<Long> restarts = new ArrayDeque<>();
  private @Nullable Disk rock;
  private boolean reachable;
  private int polls;
  private SquidGateway.Identity identity = new SquidGateway.Identity("", "");

  public SquidPoller(
      SquidGateway gateway,
      Catalog catalog,
      LiveConfig config,
      Scheduler scheduler,
      Health health) {
    this.gateway = gateway;
    this.catalog = catalog;
    this.config = config;
    this.scheduler = scheduler;
    this.health = health;
  }

  /** Whether the latest question was answered. Nothing is purged on an old answer. */
  public boolean isReachable() {
    return reachable;
  }

  public SquidGateway.Identity identity() {
    return identity;
  }

  public List<Disk> disks() {
    return disks;
  }

  public @Nullable Disk disk(int number) {
    return byNumber[number];
  }

  /** One of Squid's rock stores, or null if it has none. */
  public @Nullable Disk rock() {
    return rock;
  }

  public long sum(ToLongFunction<Disk> figure) {
    return disks.stream().mapToLong(figure).sum();
  }

  /** What a file takes on a disk. */
  long roundToBlocks(int number, long bytes) {
    Disk disk = disk(number);
    return disk == null
        ? (bytes / USUAL_BLOCK_BYTES + 1) * USUAL_BLOCK_BYTES
        : disk.report().roundToBlocks(bytes);
  }

  /** Polls for ever, calling back after each report. */
  public void start(Runnable onReport) {
    CompletableFuture<Void> identified =
        !reachable || polls++ % POLLS_PER_INFO == 0
            ? gateway.identity().thenAccept(this::onIdentity)
            : CompletableFuture.completedFuture(null);
    identified
        .thenCompose(
            done -> {
              disks.forEach(Disk::onAsked);
              return gateway.usage();
            })
        .whenComplete(
            (dirs, failure) -> {
              scheduler.after(POLL_MILLIS, "polling Squid", () -> start(onReport));
              // Store log lines that Squid sent before this page are read first.
              scheduler.after(
                  0,
                  "reading Squid's report",
                  () -> {
                    if (failure == null) {
                      readDisks(dirs);
                      onReport.run();
                    } else {
                      onFailure(failure);
                    }
                  });
            });
  }

  private void onFailure(Throwable failure) {
    reachable = false;
    health.count(Counter.MANAGER_FAILURES);
    if (failure.getCause() instanceof SquidGateway.ManagerException reply) {
      health.raise(Problem.SQUID_UNREACHABLE, explain(reply));
    } else {
      health.internalError("polling Squid", failure);
    }
  }

  private String explain(SquidGateway.ManagerException reply) {
    String squid = "Squid at " + Addresses.format(config.get(Settings.PROXY));
    return switch (reply.status()) {
      case 0 ->
          "Waiting for "
              + squid
              + ": "
              + reply.getMessage()
              + ". If it runs elsewhere, set squid.proxy.";
      case 401 ->
          squid + " wants a manager password. Set squid.manager_password to its cachemgr_passwd.";
      default ->
          "%s answers %d to cache manager requests. Put the lines of 'squidpilot squid-conf' above http_access."
              .formatted(squid, reply.status());
    };
  }

  private void onIdentity(SquidGateway.Identity next) {
    if (!next.equals(identity)) {
      if (!identity.startTime().isEmpty()) {
        restarts.add(scheduler.seconds());
      }
      identity = next;
      LOG.info("Attached to Squid {}, started {}.", next.version(), next.startTime());
    }
    restarts.removeIf(at -> scheduler.seconds() - at > RESTARTS_KEPT_SECONDS);
    health.set(
        Problem.SQUID_RESTARTING,
        restarts.size() >= TOO_MANY_RESTARTS,
        "Squid keeps restarting. Unless that was you, look for FATAL or 'assertion failed' in its"
            + " cache.log.");
  }

  private void readDisks(List<CacheDir> dirs) {
    List<Disk> reported = new ArrayList<>();
    boolean unsteered = false;
    config.setSharedStore(dirs.stream().anyMatch(CacheDir::isRock));
    // Only the current hook-up makes sure that the request which evicts from rock reaches no
    // origin.
    boolean outdated = health.problems().containsKey(Problem.HOOKUP_OUTDATED);
    for (CacheDir dir : dirs) {
      if (dir.index() >= Catalog.DIRS_PER_WORKER
          || (!dir.isRock() && dir.worker() >= config.workers())) {
        unsteered = true;
      } else if (Disk.numberOf(dir) < Catalog.MAX_DISKS) {
        Disk known = disk(Disk.numberOf(dir));
        Disk disk = known == null ? new Disk(config, catalog, dir) : known;
        disk.onReport(dir, dir.isSteerableBy(identity.version()) && !(dir.isRock() && outdated));
        reported.add(disk);
      }
    }
    // Without a port for each worker, a PURGE would reach any of them and the store logs collide.
    disks = unsteered ? List.of() : List.copyOf(reported);
    Arrays.fill(byNumber, null);
    disks.forEach(disk -> byNumber[disk.number()] = disk);
    rock = disks.stream().filter(Disk::isRock).findFirst().orElse(null);
    reachable = true;
    reportProblems(dirs, unsteered);
  }

  private void reportProblems(List<CacheDir> dirs, boolean unsteered) {

    health.clear(Problem.SQUID_UNREACHABLE);
    health.set(
        Problem.NO_DISK,
        dirs.isEmpty(),
        "Squid has no disk cache to steer. Add a line such as: cache_dir aufs /var/spool/squid"
            + " 10000 16 256");
    health.set(
        Problem.ROCK_STORE,
        rock != null && !rock.isSteerable(),
        "squidpilot does not evict from the rock cache_dir. For that it needs its current lines in"
            + " squid.conf, and Squid 6 or later: older ones would not free the space.");
    health.set(
        Problem.WORKERS,
        unsteered,
        "Not purging: Squid has more workers than squid.worker_ports has ports, or over 16"
            + " cache_dirs. List a free port for each worker there, and apply 'squidpilot"
            + " squid-conf' again.");
  }
}
