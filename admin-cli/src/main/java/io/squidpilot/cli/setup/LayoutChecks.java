package io.squidpilot.cli.setup;

import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.cli.conf.SquidConf.Directive;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Mode;
import io.squidpilot.service.config.Settings;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Finds the ways of arranging workers, stores and siblings under which a PURGE does harm. */
final class LayoutChecks {
  private LayoutChecks() {}

  static List<Finding> run(Config config, SquidConf conf) {
    List<Finding> findings = new ArrayList<>();
    List<Directive> ownDirs =
        conf.all("cache_dir").stream()
            .filter(dir -> dir.argument(0).matches("ufs|aufs|diskd"))
            .toList();
    if (conf.workers() > 1 && !ownDirs.isEmpty()) {
      sharedMemory(conf).ifPresent(findings::add);
      sharedDirectory(ownDirs).ifPresent(findings::add);
    }
    if (!ownDirs.isEmpty() && !conf.value("workers", "1").equals("0")) {
      conf.all("cache_dir").stream()
          .filter(dir -> dir.argument(0).equals("rock"))
          .findFirst()
          .ifPresent(rock -> findings.add(mixedStores(conf, rock)));
    }
    if (config.get(Settings.MODE) != Mode.OBSERVE) {
      conf.all("cache_peer").stream()
          .filter(LayoutChecks::hearsOfPurges)
          .map(LayoutChecks::clearedPeer)
          .forEach(findings::add);
    }
    return findings;
  }

  /** Unless told otherwise, workers share their memory cache if they have one. */
  private static Optional<Finding> sharedMemory(SquidConf conf) {
    Optional<Directive> line = conf.last("memory_cache_shared");
    if (conf.value("cache_mem", "256").matches("0+(\\.0*)?")
        || (line.isPresent() && !conf.isOn("memory_cache_shared"))) {
      return Optional.empty();
    }
    return Optional.of(
        Finding.failure(
            "shared_memory",
            "Workers that share memory but have directories of their own die of a failed assertion,"
                + " with or without squidpilot. "
                + line.map(on -> "Change " + on.place() + " to this").orElse("Add this")
                + ", and restart Squid:",
            "memory_cache_shared off"));
  }

  private static Optional<Finding> sharedDirectory(List<Directive> dirs) {
    Set<String> paths = new HashSet<>();
    return dirs.stream()
        .filter(dir -> !dir.argumentOfEach(1).stream().allMatch(paths::add))
        .findFirst()
        .map(
            dir ->
                Finding.failure(
                    "shared_dir",
                    "Several workers write to %s and overwrite each other's files. Change %s to this, with the size for each, then stop Squid, run 'squid -z' and start it:"
                        .formatted(dir.argument(1), dir.place()),
                    dir.text()
                        .replace(
                            " " + dir.argument(1) + " ",
                            " " + dir.argument(1) + "/" + SquidConf.PROCESS_NUMBER + " ")));
  }

  /** A rock store has a process of its own, so even one worker is in SMP mode, except under -N. */
  private static Finding mixedStores(SquidConf conf, Directive rock) {
    String crash =
        "With the rock store at %s beside a store of another type, Squid dies of a failed assertion, with or without squidpilot"
            .formatted(rock.place());
    return conf.workers() > 1
        ? Finding.failure("mixed_stores", crash + ". Keep only one type.")
        : Finding.warning(
            "mixed_stores", crash + ", unless it is started with -N. Keep only one type.");
  }

  private static boolean hearsOfPurges(Directive peer) {
    List<String> options =
        peer.arguments().stream().skip(1).filter(word -> word.matches("htcp([=-].*)?")).toList();
    return !options.isEmpty()
        && options.stream().noneMatch(option -> option.matches(".*no-(purge-)?clr.*"));
  }

  private static Finding clearedPeer(Directive peer) {
    return Finding.failure(
        "htcp",
        "Squid would tell %s to drop every object that squidpilot evicts here. Change %s to:"
            .formatted(peer.argument(0), peer.place()),
        peer.without("htcp"::equals) + " htcp=no-purge-clr");
  }
}
