package io.squidpilot.service.internal.commands;

import static java.util.Objects.requireNonNullElse;

import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.text.Units;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.State;
import io.squidpilot.service.internal.disk.Disk;
import io.squidpilot.service.internal.disk.SquidPoller;
import io.squidpilot.service.internal.evict.Outages;
import io.squidpilot.service.internal.learning.LearningFiles;
import io.squidpilot.service.internal.prefetch.Prefetcher;
import io.squidpilot.service.internal.reconcile.Reconciler;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.shadow.Shadows;
import io.squidpilot.service.internal.socket.Addresses;
import io.squidpilot.service.internal.squid.CacheDir;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;

/** Takes the service's {@link Status}, on the event loop. */
public final class StatusReporter implements Supplier<Status> {
  private static final int MAX_OUTAGES = 100;

  private final ObjectTracker objects;
  private final SquidPoller squid;
  private final Outages outages;
  private final Reconciler reconciler;
  private final ToIntFunction<String> connections;
  private final LearningFiles learning;
  private final Prefetcher prefetcher;
  private final Shadows shadows;
  private final LiveConfig config;
  private final Scheduler scheduler;
  private final Health health;

  private final long startedAt;

  public StatusReporter(
      ObjectTracker objects,
      SquidPoller squid,
      Outages outages,
      Reconciler reconciler,
      ToIntFunction<String> connections,
      LearningFiles learning,
      Prefetcher prefetcher,
      Shadows shadows,
      LiveConfig config,
      Scheduler scheduler,
      Health health) {
    this.objects = objects;
    this.squid = squid;
    this.outages = outages;
    this.reconciler = reconciler;
    this.connections = connections;
    this.learning = learning;
    this.prefetcher = prefetcher;
    this.shadows = shadows;
    this.config = config;
    this.scheduler = scheduler;
    this.health = health;

    this.startedAt = scheduler.seconds();
  }

  @Override
  public Status get() {

    Map<String, Long> counters = new LinkedHashMap<>();
    Arrays.stream(Counter.values())
        .forEach(counter -> counters.put(Choices.nameOf(counter), health.get(counter)));
    Map<String, String> problems = new LinkedHashMap<>();
    health.problems().forEach((problem, message) -> problems.put(Choices.nameOf(problem), message));
    return new Status(
        requireNonNullElse(Status.class.getPackage().getImplementationVersion(), "unknown"),
        scheduler.seconds() - startedAt,
        Choices.nameOf(config.get(Settings.MODE)),
        objects.ranking().spec().toString(),
        new Status.Squid(
            Addresses.format(config.get(Settings.PROXY)),
            squid.isReachable(),
            squid.identity().version(),
            connections.applyAsInt(Settings.ACCESS_LOG.key()),
            connections.applyAsInt(Settings.ICAP.key())),
        total(squid.disks()),
        squid.disks().stream().map(StatusReporter::directory).toList(),
        contents(objects.catalog()),
        Units.percentOf((double) health.get(Counter.HITS), (double) health.get(Counter.REQUESTS)),
        Units.percentOf(
            (double) health.get(Counter.HIT_BYTES), (double) health.get(Counter.SERVED_BYTES)),
        counters,
        problems,
        outages.current().stream()
            .limit(MAX_OUTAGES)
            .map(
                outage ->
                    new Status.Outage(
                        outage.origin(), scheduler.seconds() - outage.since(), outage.failures()))
            .toList(),
        learning.status(),
        prefetcher.status(),
        shadows.status());
  }

  private Status.Contents contents(Catalog catalog) {
    return new Status.Contents(
        catalog.countOnDisk(),
        catalog.bytesOnDisk(),
        catalog.count(State.ABSENT),
        catalog.count(State.PINNED),
        catalog.bytesIn(State.PINNED),
        catalog.bytesIn(State.UNREACHABLE),
        catalog.bytesIn(State.SPARED),
        reconciler.isRunning());
  }

  private static Status.Directory directory(Disk disk) {
    CacheDir dir = disk.report();
    return new Status.Directory(
        disk.worker() + 1, dir.type(), dir.path(), disk.isSteerable(), total(List.of(disk)));
  }

  private static Status.Disk total(List<Disk> disks) {
    return new Status.Disk(
        disks.stream().mapToLong(disk -> disk.report().capacity()).sum(),
        disks.stream().mapToLong(Disk::used).sum(),
        disks.stream().mapToLong(Disk::target).sum(),
        disks.stream().mapToLong(Disk::drift).sum(),
        disks.stream().mapToLong(Disk::announced).sum());
  }
}
