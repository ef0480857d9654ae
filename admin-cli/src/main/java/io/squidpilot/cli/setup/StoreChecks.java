package io.squidpilot.cli.setup;

import static java.util.stream.Collectors.joining;

import io.squidpilot.engine.text.Units;
import io.squidpilot.service.internal.squid.CacheDir;
import java.io.IOException;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Judges the cache directories that the running Squid reports. */
final class StoreChecks {
  /** Directories, swap.state and objects on their way in need room too. */
  private static final double ADVISED_SHARE = 0.8;

  private StoreChecks() {}

  static List<Finding> run(List<CacheDir> dirs, String version) {
    List<Finding> findings = new ArrayList<>(List.of(store(dirs, version)));
    Map<FileStore, Map<String, CacheDir>> byDisk = new LinkedHashMap<>();
    for (CacheDir dir : dirs) {
      try {
        // Each worker reports a rock store that they share.
        byDisk
            .computeIfAbsent(Files.getFileStore(Path.of(dir.path())), key -> new LinkedHashMap<>())
            .put(dir.path(), dir);
      } catch (IOException | InvalidPathException e) {
        // Out of this user's sight, or in another container.
      }
    }
    byDisk.forEach(
        (disk, sharing) -> findings.addAll(room(List.copyOf(sharing.values()), free(disk))));
    return findings;
  }

  /** Warns if the directories on one file system cannot grow to their size. */
  static List<Finding> room(List<CacheDir> dirs, long freeBytes) {
    long capacity = dirs.stream().mapToLong(CacheDir::capacity).sum();
    long used = dirs.stream().mapToLong(CacheDir::used).sum();
    if (capacity - used <= freeBytes) {
      return List.of();
    }
    double factor = ADVISED_SHARE * (used + freeBytes) / capacity;
    return List.of(
        Finding.warning(
            "disk_space",
            "The cache is larger than its file system has room for: %s against %s. Nothing is evicted before the disk is full, and then Squid stops. Free some space, or lower the size:"
                .formatted(Units.bytes(capacity), Units.bytes(used + freeBytes)),
            dirs.stream()
                .map(
                    dir ->
                        "cache_dir %s %s %d ..."
                            .formatted(
                                dir.type(),
                                dir.path(),
                                megabytes((long) (factor * dir.capacity()))))
                .toArray(String[]::new)));
  }

  private static long free(FileStore disk) {
    try {
      return disk.getUsableSpace();
    } catch (IOException e) {
      return Long.MAX_VALUE;
    }
  }

  private static Finding store(List<CacheDir> dirs, String version) {
    if (dirs.isEmpty()) {
      return Finding.warning(
          "store",
          "The running Squid has no disk cache. It needs a restart after a line such as this is"
              + " added:",
          ConfChecks.CACHE_DIR);
    }
    // No other store is advised: workers can share only rock, and would crash on aufs.
    return dirs.stream()
        .filter(dir -> !dir.isSteerableBy(version))
        .findFirst()
        .map(
            dir ->
                Finding.warning(
                    "store",
                    "Squid %s does not free what is evicted from the rock store %s, so squidpilot does not evict there. Squid 6 does, and so does Squid 5 when it runs with -N."
                        .formatted(version, dir.path())))
        .orElseGet(
            () ->
                Finding.ok(
                    "store",
                    "%s of %s can be steered."
                        .formatted(
                            Units.bytes(dirs.stream().mapToLong(CacheDir::capacity).sum()),
                            dirs.stream()
                                .map(CacheDir::type)
                                .distinct()
                                .collect(joining(" and ")))));
  }

  private static long megabytes(long bytes) {
    return Math.max(1, bytes >> 20);
  }
}
