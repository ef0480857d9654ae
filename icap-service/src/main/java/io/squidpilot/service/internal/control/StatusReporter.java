package io.squidpilot.service.internal.control;

import static java.util.Objects.requireNonNullElse;

import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.text.Units;
import io.squidpilot.service.admin.LearningStatus;
import io.squidpilot.service.admin.PrefetchStatus;
import io.squidpilot.service.admin.ShadowStatus;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.State;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.socket.Addresses;
import io.squidpilot.service.internal.squid.CacheDir;
import io.squidpilot.service.internal.steer.Context;
import io.squidpilot.service.internal.steer.Disk;
import io.squidpilot.service.internal.steer.Pilot;
import io.squidpilot.service.internal.steer.SquidPoller;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntSupplier;
import java.util.function.Supplier;

/** Takes the service's {@link Status}, on the event loop. */
public final class StatusReporter implements Supplier<Status> {
  private static final int MAX_OUTAGES = 100;

  private final Pilot pilot;
  private final Context context;
  private final IntSupplier feedConnections;
  private final IntSupplier icapConnections;
  private final Supplier<LearningStatus> learning;
  private final Supplier<PrefetchStatus> prefetch;
  private final Supplier<ShadowStatus> shadows;
  private final long startedAt;

  public StatusReporter(
      Pilot pilot,
      IntSupplier feedConnections,
      IntSupplier icapConnections,
      Supplier<LearningStatus> learning,
      Supplier<PrefetchStatus> prefetch,
      Supplier<ShadowStatus> shadows) {
    this.learning = learning;
    this.prefetch = prefetch;
    this.shadows = shadows;
    this.pilot = pilot;
    this.context = pilot.context();
    this.feedConnections = feedConnections;
    this.icapConnections = icapConnections;
    this.startedAt = context.seconds();
  }

  @Override
  public Status get() {
    Health health = context.health();
    SquidPoller squid = pilot.squid();
    Map<String, Long> counters = new LinkedHashMap<>();
    Arrays.stream(Counter.values())
        .forEach(counter -> counters.put(Choices.nameOf(counter), health.get(counter)));
    Map<String, String> problems = new LinkedHashMap<>();
    health.problems().forEach((problem, message) -> problems.put(Choices.nameOf(problem), message));
    return new Status(
        requireNonNullElse(Status.class.getPackage().getImplementationVersion(), "unknown"),
        context.seconds() - startedAt,
        Choices.nameOf(context.get(Settings.MODE)),
        context.holdings().ranking().spec().toString(),
        new Status.Squid(
            Addresses.format(context.get(Settings.PROXY)),
            squid.isReachable(),
            squid.version(),
            feedConnections.getAsInt(),
            icapConnections.getAsInt()),
        total(squid.disks()),
        squid.disks().stream().map(StatusReporter::directory).toList(),
        contents(context.catalog()),
        Units.percentOf((double) health.get(Counter.HITS), (double) health.get(Counter.REQUESTS)),
        Units.percentOf(
            (double) health.get(Counter.HIT_BYTES), (double) health.get(Counter.SERVED_BYTES)),
        counters,
        problems,
        pilot.outages().current().stream()
            .limit(MAX_OUTAGES)
            .map(
                outage ->
                    new Status.Outage(
                        outage.origin(), context.seconds() - outage.since(), outage.failures()))
            .toList(),
        learning.get(),
        prefetch.get(),
        shadows.get());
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
        pilot.reconciler().isRunning());
  }

  private static Status.Directory directory(Disk disk) {
    CacheDir dir = disk.report();
    return new Status.Directory(
        dir.worker() + 1, dir.type(), dir.path(), dir.isSteerable(), total(List.of(disk)));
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
