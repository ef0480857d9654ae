package io.squidpilot.service.admin;

import io.squidpilot.engine.text.Choices;
import io.squidpilot.service.config.Mode;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.health.Problem;
import java.util.List;
import java.util.Map;

/**
 * The service at one moment. Counts are since it started.
 *
 * @param counters each {@link Counter} by its lower-case name
 * @param problems what is wrong, each with its remedy, by the lower-case name of the {@link
 *     Problem}
 */
public record Status(
    String version,
    long uptimeSeconds,
    String mode,
    String policy,
    Squid squid,
    Disk disk,
    List<Directory> directories,
    Contents catalog,
    double hitPercent,
    double byteHitPercent,
    Map<String, Long> counters,
    Map<String, String> problems,
    List<Outage> outages,
    LearningStatus learning,
    PrefetchStatus prefetch,
    ShadowStatus shadows) {

  public static final Operation<Operation.Nothing, Status> GET =
      new Operation<>("status", Operation.Nothing.class, Status.class);

  public long count(Counter counter) {
    return counters.getOrDefault(Choices.nameOf(counter), 0L);
  }

  /** Not {@code isObserving}, which would become a field of the JSON. */
  public boolean observes() {
    return mode.equals(Choices.nameOf(Mode.OBSERVE));
  }

  /** Our links with Squid. */
  public record Squid(
      String address,
      boolean reachable,
      String version,
      int feedConnections,
      int icapConnections) {}

  /**
   * The use of one or all cache directories.
   *
   * @param driftBytes what Squid holds beyond the catalog; negative if the catalog has too much
   * @param announcedBytes the room made for downloads that are under way
   */
  public record Disk(
      long capacityBytes, long usedBytes, long targetBytes, long driftBytes, long announcedBytes) {}

  /** One cache_dir. Workers are numbered from 1. */
  public record Directory(int worker, String type, String path, boolean steered, Disk disk) {}

  /**
   * What the catalog has.
   *
   * @param history objects that are remembered and not stored
   * @param unreachableBytes stored under names that we lack or cannot purge, and so left to Squid
   * @param sparedBytes victims that are kept because their origin is down
   * @param comparing whether it is being compared with Squid's disk
   */
  public record Contents(
      int objects,
      long bytes,
      int history,
      int pinnedObjects,
      long pinnedBytes,
      long unreachableBytes,
      long sparedBytes,
      boolean comparing) {}

  /** An origin that is down. */
  public record Outage(String origin, long seconds, int failures) {}
}
