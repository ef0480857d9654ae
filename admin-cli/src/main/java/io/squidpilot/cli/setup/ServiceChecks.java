package io.squidpilot.cli.setup;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.text.Units;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.health.Problem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Judges what the service itself has seen. */
final class ServiceChecks {
  /** Bursts let Squid take an object now and then, which does no harm. */
  private static final double TOLERATED_SQUID_PERCENT = 5;

  /** These have checks of their own. */
  private static final Set<String> CHECKED_ELSEWHERE =
      Stream.of(
              Problem.NO_DISK,
              Problem.ROCK_STORE,
              Problem.CACHE_UNREADABLE,
              Problem.SQUID_UNREACHABLE)
          .map(Choices::nameOf)
          .collect(toSet());

  /** With one of these, the cache is not being steered. */
  static final Set<String> FAILURES =
      Set.of(Choices.nameOf(Problem.SQUID_EVICTING), Choices.nameOf(Problem.SQUID_RESTARTING));

  private ServiceChecks() {}

  /**
   * @param managerWorks whether the cache manager answered doctor itself
   */
  static List<Finding> run(Config config, SquidConf conf, Status status, boolean managerWorks) {
    List<Finding> findings = new ArrayList<>();
    if (status.squid().reachable()) {
      findings.add(readable(conf, status));
      findings.add(evictions(config, status));
    } else if (managerWorks) {
      findings.add(
          Finding.failure(
              "watch",
              "Squid answers this command but not the service at "
                  + status.squid().address()
                  + ", which has an older configuration. Run:",
              "systemctl restart squidpilot"));
    }
    status
        .problems()
        .forEach(
            (name, message) -> {
              if (name.equals(Choices.nameOf(Problem.WORKERS))) {
                findings.add(
                    Finding.failure(
                        name, message, "worker_ports = [" + workerPorts(config, conf) + "]"));
              } else if (FAILURES.contains(name)) {
                findings.add(Finding.failure(name, message));
              } else if (!CHECKED_ELSEWHERE.contains(name)) {
                findings.add(Finding.warning(name, message));
              }
            });
    return findings;
  }

  private static String workerPorts(Config config, SquidConf conf) {
    String workers = conf.value("workers", "2");
    int first = config.get(Settings.WEB).getPort() + 1;
    return IntStream.range(
            first, first + (workers.matches("\\d{1,2}") ? Integer.parseInt(workers) : 2))
        .mapToObj(Integer::toString)
        .collect(joining(", "));
  }

  private static Finding readable(SquidConf conf, Status status) {
    Optional<Status.Directory> steered =
        status.directories().stream().filter(Status.Directory::steered).findFirst();
    if (steered.isEmpty()) {
      return Finding.skipped("readable", "No cache directory is steered.");
    }
    if (!status.problems().containsKey(Choices.nameOf(Problem.CACHE_UNREADABLE))) {
      return Finding.ok("readable", "The service reads Squid's cache directories.");
    }
    if (steered.get().type().equals("rock")) {
      return Finding.warning(
          "readable",
          "The service cannot read the rock store, so it learns of older objects only as they are"
              + " hit. Run:",
          "chmod g+r " + steered.get().path() + "/rock",
          "usermod -aG " + groupOf(steered.get().path()) + " squidpilot",
          "systemctl restart squidpilot");
    }
    String effect =
        "The service cannot read swap.state, so it learns of older objects only as they are hit. ";
    return conf.last("cache_swap_state")
        .map(
            line ->
                Finding.warning(
                    "readable",
                    effect
                        + "Stop Squid, move that file to the cache_dir, and change "
                        + line.place()
                        + " to:",
                    "# " + line.text()))
        .orElseGet(
            () ->
                Finding.warning(
                    "readable",
                    effect + "Let Squid's group read the cache_dir, and run:",
                    "usermod -aG " + groupOf(steered.get().path()) + " squidpilot",
                    "systemctl restart squidpilot"));
  }

  private static String groupOf(String directory) {
    try {
      return Files.readAttributes(Path.of(directory), PosixFileAttributes.class).group().getName();
    } catch (IOException e) {
      return "<Squid's group>";
    }
  }

  private static Finding evictions(Config config, Status status) {
    if (status.observes()) {
      return Finding.skipped("evictions", "The service only observes.");
    }
    long theirs = status.count(Counter.SQUID_EVICTIONS);
    long all = theirs + status.count(Counter.EVICTIONS);
    String share =
        all == 0
            ? "Squid has not evicted at its low mark."
            : "Squid made %s of the %s evictions since the service started."
                .formatted(Units.count(theirs), Units.count(all));
    return Units.percentOf((double) theirs, (double) all) <= TOLERATED_SQUID_PERCENT
        ? Finding.ok("evictions", share)
        : Finding.warning(
            "evictions",
            share
                + " If all else is in order, purges fall behind. Set this in squidpilot.toml, under"
                + " [limits]:",
            "purges_per_second = " + Math.min(100_000, 2 * config.get(Settings.PURGE_RATE)));
  }
}
