package io.squidpilot.service.internal.steer;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.squidpilot.engine.text.Printable;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.health.Problem;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.socket.Addresses;
import io.squidpilot.service.internal.squid.CacheDir;
import io.squidpilot.service.internal.squid.SquidClient;
import io.squidpilot.service.internal.squid.SquidRequests;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;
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
  private static final Pattern VERSION = Pattern.compile("Squid Object Cache: Version (\\S+)");
  private static final Pattern START_TIME = Pattern.compile("Start Time:\\s*(.*)");

  private final Context context;
  private final SquidClient manager;
  private final @Nullable Disk[] byNumber = new Disk[Catalog.MAX_DISKS];
  private List<Disk> disks = List.of();
  private boolean reachable;
  private int polls;
  private String version = "";
  private String startTime = "";

  SquidPoller(Context context) {
    this.context = context;
    this.manager = new SquidClient(context.loop(), context.get(Settings.PROXY));
  }

  /** Whether the latest question was answered. Nothing is purged on an old answer. */
  public boolean isReachable() {
    return reachable;
  }

  public String version() {
    return version;
  }

  /** Changes when Squid restarts. */
  String startTime() {
    return startTime;
  }

  public List<Disk> disks() {
    return disks;
  }

  @Nullable Disk disk(int number) {
    return byNumber[number];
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
  void start(Runnable onReport) {
    if (!reachable || polls++ % POLLS_PER_INFO == 0) {
      ask(
          "info",
          page -> {
            readInfo(page);
            askForDisks(onReport);
          },
          onReport);
    } else {
      askForDisks(onReport);
    }
  }

  private void askForDisks(Runnable onReport) {
    disks.forEach(Disk::onAsked);
    ask(
        "storedir",
        page -> {
          pollLater(onReport);
          // Store log lines that Squid sent before this page are read first.
          context.loop().schedule(() -> readDisks(page, onReport), 0, MILLISECONDS);
        },
        onReport);
  }

  private void ask(String page, Consumer<String> reader, Runnable onReport) {
    manager.send(
        SquidRequests.manager(page, context.get(Settings.MANAGER_PASSWORD)),
        reply -> {
          if (reply.status() == 200) {
            reader.accept(reply.body());
            return;
          }
          reachable = false;
          context.health().count(Counter.MANAGER_FAILURES);
          context.health().raise(Problem.SQUID_UNREACHABLE, explain(reply));
          pollLater(onReport);
        });
  }

  private void pollLater(Runnable onReport) {
    context.loop().schedule(() -> start(onReport), POLL_MILLIS, MILLISECONDS);
  }

  private String explain(SquidClient.Reply reply) {
    String squid = "Squid at " + Addresses.format(context.get(Settings.PROXY));
    return switch (reply.status()) {
      case 0 ->
          "Waiting for " + squid + ": " + reply.body() + ". If it runs elsewhere, set squid.proxy.";
      case 401 ->
          squid + " wants a manager password. Set squid.manager_password to its cachemgr_passwd.";
      default ->
          "%s answers %d to cache manager requests. Put the lines of 'squidpilot squid-conf' above http_access."
              .formatted(squid, reply.status());
    };
  }

  private void readInfo(String page) {
    String started =
        START_TIME.matcher(page).results().map(found -> found.group(1)).findFirst().orElse("");
    if (!started.equals(startTime)) {
      startTime = started;
      version =
          VERSION
              .matcher(page)
              .results()
              .map(found -> Printable.escape(found.group(1)))
              .findFirst()
              .orElse("");
      LOG.info("Attached to Squid {}, started {}.", version, Printable.escape(started));
    }
  }

  private void readDisks(String page, Runnable onReport) {
    List<CacheDir> dirs = CacheDir.parseAll(page);
    List<Disk> reported = new ArrayList<>();
    boolean unsteered = false;
    for (CacheDir dir : dirs) {
      if (dir.index() >= Catalog.DIRS_PER_WORKER
          || (dir.isSteerable() && dir.worker() >= context.squids().size())) {
        unsteered = true;
      } else if (dir.worker() < Catalog.MAX_DISKS / Catalog.DIRS_PER_WORKER) {
        Disk known = disk(Disk.numberOf(dir.worker(), dir.index()));
        Disk disk = known == null ? new Disk(context, dir) : known;
        disk.onReport(dir);
        reported.add(disk);
      }
    }
    // Without a port for each worker, a PURGE would reach any of them and the store logs collide.
    disks = unsteered ? List.of() : List.copyOf(reported);
    Arrays.fill(byNumber, null);
    disks.forEach(disk -> byNumber[disk.number()] = disk);
    reachable = true;
    reportProblems(dirs, unsteered);
    onReport.run();
  }

  private void reportProblems(List<CacheDir> dirs, boolean unsteered) {
    Health health = context.health();
    health.clear(Problem.SQUID_UNREACHABLE);
    health.set(
        Problem.NO_DISK,
        dirs.isEmpty(),
        "Squid has no disk cache to steer. Add a line such as: cache_dir aufs /var/spool/squid"
            + " 10000 16 256");
    health.set(
        Problem.ROCK_STORE,
        dirs.stream().anyMatch(dir -> !dir.isSteerable()),
        "PURGE frees nothing in a rock cache_dir, so there squidpilot only vetoes and reports. Use"
            + " aufs to have it evict.");
    health.set(
        Problem.WORKERS,
        unsteered,
        "Not purging: Squid has more workers than squid.worker_ports has ports, or over 16"
            + " cache_dirs. List a free port for each worker there, and apply 'squidpilot"
            + " squid-conf' again.");
  }
}
