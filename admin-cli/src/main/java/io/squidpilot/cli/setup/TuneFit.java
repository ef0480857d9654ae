package io.squidpilot.cli.setup;

import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.cli.conf.SquidConf.Directive;
import io.squidpilot.cli.storeid.Manifest;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.tune.Change;
import io.squidpilot.engine.tune.Kind;
import io.squidpilot.engine.tune.TuneFinding;
import io.squidpilot.service.admin.Tuning;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.squid.Checks;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Fits findings and changes to what a squid.conf already says. */
final class TuneFit {
  private static final int MAX_CHANGES = 200;
  private static final int SQUIDS_CHILDREN = 20;
  private static final SecureRandom RANDOM = new SecureRandom();

  private TuneFit() {}

  /** Whether this is the configuration of the Squid that feeds the service. */
  static boolean feeds(SquidConf conf, Config config) {
    String feed = "tcp://" + Hookup.reachable(config.get(Settings.ACCESS_LOG));
    return conf.all("access_log").stream().anyMatch(log -> log.argument(0).equals(feed));
  }

  /** The largest object that Squid stores on disk. A directory's max-size overrides the rest. */
  static long objectLimit(SquidConf conf) {
    long general = ConfChecks.maxObjectSizeOf(conf);
    return conf.all("cache_dir").stream()
        .mapToLong(dir -> hasMaxSize(dir) ? ConfChecks.maxSizeOf(dir) : general)
        .max()
        .orElse(general);
  }

  /** Withholds a change that a line of the operator's would defeat. */
  static TuneFinding fit(TuneFinding finding, SquidConf conf) {
    Change change = finding.change();
    if (change == null) {
      return finding;
    }
    List<Directive> dirs = conf.all("cache_dir");
    boolean raisesLimit =
        change.lastLines().stream().anyMatch(line -> line.startsWith("maximum_object_size"));
    if (raisesLimit && !dirs.isEmpty() && dirs.stream().allMatch(TuneFit::hasMaxSize)) {
      return finding.withheld(
          "The max-size at %s overrides maximum_object_size. Raise or remove it yourself, and restart Squid."
              .formatted(dirs.get(0).place()));
    }
    if (change.kind() == Kind.SIMULTANEOUS && IcapHookup.collapses(conf.withoutOurs())) {
      return finding.withheld(
          "collapsed_forwarding is on already. See whether your rules leave these URLs out.");
    }
    // The service runs as another user, and what it sends is about to be written as root.
    if (!change.canBeWritten()) {
      return finding.withheld("It cannot be written into squid.conf.");
    }
    return Stream.of("cache", "store_miss", "send_hit")
        .flatMap(list -> conf.withoutOurs().all(list).stream())
        .filter(
            rule ->
                change.kind() == Kind.RANGE && !rule.arguments().equals(List.of("deny", "manager")))
        .filter(rule -> !rule.arguments().equals(List.of("allow", "all")))
        .findFirst()
        .map(
            rule ->
                finding.unsafe(
                    "If "
                        + rule.place()
                        + " keeps these files out of the cache, each range costs all that precedes"
                        + " it."))
        .orElse(finding);
  }

  /** The applied changes with new ones, each of which replaces those that it includes. */
  static List<Tuning.Applied> add(List<Tuning.Applied> applied, List<Change> changes) {
    List<Tuning.Applied> all = new ArrayList<>(applied);
    for (Change change : changes) {
      String domain = domainOf(change, all);
      all.removeIf(old -> change.replaces(old.change()));
      all.add(new Tuning.Applied(change.id(), change, domain, Instant.now().getEpochSecond()));
    }
    if (all.size() > MAX_CHANGES) {
      throw new BadInputException(
          "at most " + MAX_CHANGES + " changes can be in force. Undo some that save little.");
    }
    return all;
  }

  static Manifest manifest(List<Tuning.Applied> changes, SquidConf conf, Config config) {
    InetSocketAddress proxy = config.get(Settings.PROXY);
    Optional<Directive> children = conf.withoutOurs().last("store_id_children");
    String count = children.map(line -> line.argument(0)).orElse("");
    return new Manifest(
        Manifest.VERSION,
        proxy.getAddress().getHostAddress(),
        config.workerProxies().stream().map(InetSocketAddress::getPort).toList(),
        randomWord(),
        markDirectory(conf),
        count.matches("[1-9]\\d{0,3}") ? Integer.parseInt(count) : SQUIDS_CHILDREN,
        children.stream()
            .flatMap(line -> line.arguments().stream())
            .filter(word -> word.matches("concurrency=\\d{1,5}"))
            .mapToInt(word -> Integer.parseInt(word.substring("concurrency=".length())))
            .findFirst()
            .orElse(0),
        changes);
  }

  /** A rule that only gains a mirror keeps its entries. */
  private static String domainOf(Change change, List<Tuning.Applied> applied) {
    return applied.stream()
        .filter(old -> change.kind() == Kind.MIRROR && change.replaces(old.change()))
        .filter(old -> change.scope().roots().containsAll(old.change().scope().roots()))
        .map(Tuning.Applied::domain)
        .findFirst()
        .orElse(change.kind().shares() ? randomWord() + "." + change.id() + Checks.DOMAIN : "");
  }

  /** Squid's user can write to a cache_dir, and what is there lasts as long as the entries do. */
  static String markDirectory(SquidConf conf) {
    return conf.all("cache_dir").stream()
        .map(dir -> dir.argument(1).replace("${process_number}", "1"))
        .findFirst()
        .orElse("");
  }

  static String randomWord() {
    return HexFormat.of().toHexDigits(RANDOM.nextLong());
  }

  private static boolean hasMaxSize(Directive dir) {
    return ConfChecks.maxSizeOf(dir) != Long.MAX_VALUE;
  }
}
