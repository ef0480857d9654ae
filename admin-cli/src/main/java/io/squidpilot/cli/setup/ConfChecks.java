package io.squidpilot.cli.setup;

import static java.util.stream.Collectors.toSet;

import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.cli.conf.SquidConf.Directive;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.text.Units;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.health.Problem;
import io.squidpilot.service.internal.squid.HookupProtocol;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Finds the lines of a squid.conf that Squid accepts and that silently defeat caching or steering.
 */
final class ConfChecks {
  static final String CACHE_DIR = "cache_dir aufs /var/spool/squid 10000 16 256";
  private static final String DEFAULT_MAX_OBJECT_SIZE = "4 MB";

  /** Those of our lines that an operator may leave out or tune. */
  private static final String OPTIONAL_LINE =
      "|#.*|if .*|endif|(access_log daemon:|store_id_program |icap_[a-z_]+_(timeout|limit|delay)"
          + " ).*";

  static final Finding NOT_ATTACHED =
      Finding.failure(
          "hookup", "squid.conf has none of squidpilot's lines. Run:", "squidpilot attach");
  static final Finding NO_CACHE_DIR =
      Finding.warning(
          "cache_dir",
          "Without a cache_dir Squid caches only in memory, and there is nothing to steer. Add"
              + " this to squid.conf, with the size in MB that you can spare, then stop Squid, run"
              + " 'squid -z' and start it:",
          CACHE_DIR);

  private final Config config;
  private final SquidConf conf;
  private final List<Finding> findings = new ArrayList<>();

  private ConfChecks(Config config, SquidConf conf) {
    this.config = config;
    this.conf = conf;
  }

  /** The warnings and failures. */
  static List<Finding> run(Config config, SquidConf conf) {
    ConfChecks checks = new ConfChecks(config, conf);
    checks.findings.addAll(ofTheOperator(config, conf));
    if (Hookup.isIn(conf)) {
      checks.failOpen();
      checks.scanner();
      checks.routes();
      checks.hookup();
    } else {
      checks.findings.add(NOT_ATTACHED);
    }
    return checks.findings;
  }

  /** What would make attaching pointless or harmful, or fail once Squid was reconfigured. */
  static List<Finding> beforeAttaching(Config config, SquidConf conf) {
    ConfChecks checks = new ConfChecks(config, conf);
    checks.findings.addAll(ofTheOperator(config, conf));
    checks.managerPassword("storedir");
    checks.managerPassword("info");
    return checks.findings.stream().distinct().toList();
  }

  /** Those that attaching would not mend. */
  static List<Finding> ofTheOperator(Config config, SquidConf conf) {
    ConfChecks checks = new ConfChecks(config, conf);
    checks.cacheDirs();
    checks.objectSizes();
    checks.cacheRules();
    checks.lowMark();
    checks.switches();
    checks.strictParser();
    checks.findings.addAll(LayoutChecks.run(config, conf));
    return checks.findings;
  }

  /** The first line that names a page decides. */
  private void managerPassword(String page) {
    Optional<Directive> line =
        conf.all("cachemgr_passwd").stream()
            .filter(
                one -> one.arguments().stream().skip(1).anyMatch(List.of(page, "all")::contains))
            .findFirst();
    String password = line.map(one -> one.argument(0)).orElse("none");
    if (password.equals("disable")) {
      fail(
          "manager",
          "The cache manager's pages are disabled. Put this above " + line.get().place() + ":",
          "cachemgr_passwd none storedir info");
    } else if (!password.equals("none") && config.get(Settings.MANAGER_PASSWORD).isEmpty()) {
      fail(
          "manager",
          "The cache manager wants a password. Set this in squidpilot.toml, under [squid], and run"
              + " 'squidpilot reload':",
          "manager_password = \"<the password at " + line.get().place() + ">\"");
    }
  }

  private void cacheDirs() {
    List<Directive> dirs = conf.all("cache_dir");
    if (dirs.isEmpty()) {
      findings.add(NO_CACHE_DIR);
    } else if (dirs.stream()
        .allMatch(dir -> dir.arguments().stream().anyMatch(ConfChecks::forbidsWrites))) {
      fail(
          "cache_dir",
          "No cache_dir takes new objects. Change " + dirs.get(0).place() + " to:",
          dirs.get(0).without(ConfChecks::forbidsWrites));
    }
  }

  private static boolean forbidsWrites(String option) {
    return option.matches("no-store|read-only");
  }

  private void objectSizes() {
    List<Directive> dirs = conf.all("cache_dir");
    Optional<Directive> maximum = conf.last("maximum_object_size");
    long limit = maxObjectSizeOf(conf);
    if (maximum.isPresent()
        && !dirs.isEmpty()
        && dirs.stream().allMatch(dir -> maxSizeOf(dir) < limit)) {
      warn(
          "object_size",
          "The max-size of each cache_dir overrides the larger maximum_object_size at %s. Change %s to:"
              .formatted(maximum.get().place(), dirs.get(0).place()),
          dirs.get(0).without(option -> option.startsWith("max-size=")));
    }
    conf.last("minimum_object_size")
        .filter(minimum -> limit >= 0 && bytes(quantity(minimum)) > limit)
        .ifPresent(
            minimum ->
                fail(
                    "object_size",
                    "No object is both over minimum_object_size and under maximum_object_size."
                        + " Change "
                        + minimum.place()
                        + " to:",
                    "minimum_object_size 0 KB"));
  }

  private static String quantity(Directive line) {
    return String.join(" ", line.arguments());
  }

  static long maxObjectSizeOf(SquidConf conf) {
    return bytes(
        conf.last("maximum_object_size").map(ConfChecks::quantity).orElse(DEFAULT_MAX_OBJECT_SIZE));
  }

  static long maxSizeOf(Directive dir) {
    return dir.arguments().stream()
        .filter(option -> option.matches("max-size=\\d+"))
        .mapToLong(option -> bytes(option.substring(option.indexOf('=') + 1)))
        .findFirst()
        .orElse(Long.MAX_VALUE);
  }

  /** A size, or -1 for one that is Squid's to complain about. */
  private static long bytes(String size) {
    try {
      return Units.parseBytes(size);
    } catch (BadInputException e) {
      return -1;
    }
  }

  private void cacheRules() {
    for (String name : List.of("cache", "store_miss", "send_hit")) {
      conf.all(name).stream()
          .takeWhile(rule -> rule.argument(0).equals("deny"))
          .filter(rule -> rule.arguments().equals(List.of("deny", "all")))
          .findFirst()
          .ifPresent(
              rule ->
                  fail(
                      "cache_rules",
                      "'%s' leaves Squid without hits. Change %s to:"
                          .formatted(rule.text(), rule.place()),
                      name + " allow all"));
    }
  }

  private void lowMark() {
    String theirs = conf.value("cache_swap_low", "90");
    int ours = config.get(Settings.SWAP_LOW);
    if (!theirs.matches("\\d{1,3}") || Integer.parseInt(theirs) == ours) {
      return;
    }
    String remedy = " Set this in squidpilot.toml, under [squid], and run 'squidpilot reload':";
    if (Integer.parseInt(theirs) < ours) {
      fail(
          "swap_low",
          "Squid evicts from %s %% on, before squidpilot does at %d %%.".formatted(theirs, ours)
              + remedy,
          "swap_low = " + theirs);
    } else {
      warn(
          "swap_low",
          "squidpilot keeps the disk under %d %%, though Squid allows %s %%."
                  .formatted(ours, theirs)
              + remedy,
          "swap_low = " + theirs);
    }
  }

  private void switches() {
    warnIfOn("buffered_logs", "squidpilot hears of requests seconds late.");
    warnIfOn("offline_mode", "Squid serves stale copies even while their origins are up.");
  }

  private void warnIfOn(String name, String effect) {
    conf.last(name)
        .filter(line -> conf.isOn(name))
        .ifPresent(line -> warn(name, effect + " Change " + line.place() + " to:", name + " off"));
  }

  /** A vary mark has quotes, which the strict parser refuses in a URL. */
  private void strictParser() {
    Optional<Directive> strict =
        conf.last("relaxed_header_parser").filter(line -> line.argument(0).equals("off"));
    if (strict.isEmpty() || config.get(Settings.PURGE_HELPER)) {
      return;
    }
    String effect =
        "With relaxed_header_parser off, Squid refuses to purge replies that have Vary. ";
    if (conf.withoutOurs().has("store_id_program")) {
      warn(
          "variants",
          effect
              + "purge_helper would put our StoreID helper in front of yours. Or change "
              + strict.get().place()
              + " to:",
          "relaxed_header_parser on");
    } else {
      warn("variants", effect + EvictionCheck.HELPER_REMEDY, "purge_helper = true");
    }
  }

  private void failOpen() {
    String feed = "tcp://" + Hookup.reachable(config.get(Settings.ACCESS_LOG));
    for (Directive log : conf.all("access_log")) {
      if (log.argument(0).equals(feed) && !log.arguments().contains("on-error=drop")) {
        fail(
            "fail_open",
            "Squid will exit when squidpilot is down. Change " + log.place() + " to:",
            Hookup.feedLine(config));
      }
    }
    for (Directive service : conf.all("icap_service")) {
      if (service.argument(0).equals(IcapHookup.SERVICE)
          && service.arguments().stream().noneMatch(option -> option.matches("bypass=(on|1)"))) {
        fail(
            "fail_open",
            "Clients will get errors when squidpilot is down. Change " + service.place() + " to:",
            service.without(option -> option.startsWith("bypass=")) + " bypass=on");
      }
    }
    if (Veto.usedIn(conf) != Veto.NONE && !conf.has("icap_io_timeout")) {
      warn(
          "fail_open",
          "If squidpilot hangs, misses wait for read_timeout, which is %s. Add this, or as little as your own ICAP service allows:"
              .formatted(conf.last("read_timeout").map(ConfChecks::quantity).orElse("15 minutes")),
          IcapHookup.SHARED_TIMEOUT);
    }
  }

  private void scanner() {
    IcapHookup.shadowedRule(conf)
        .ifPresent(
            rule ->
                fail(
                    "scanner",
                    "squidpilot's rule comes before %s, so replies bypass %s. Run:"
                        .formatted(rule.place(), rule.argument(0)),
                    "squidpilot attach"));
  }

  /** Finds the operator's rules that undo the choice of which replies pass ICAP. */
  private void routes() {
    for (Directive rule : IcapHookup.unguardedRules(conf)) {
      warn(
          "route",
          "%s sends squidpilot replies of unknown length, which Squid caches as whole if they are cut off. Take %s out of that rule, or limit it so; other replies then need a rule without %s:"
              .formatted(rule.place(), IcapHookup.SERVICE, IcapHookup.SERVICE),
          rule.text() + " " + IcapHookup.JUDGED);
    }
    if (IcapHookup.collapses(conf) && Veto.usedIn(conf) == Veto.NOTE) {
      conf.all("collapsed_forwarding_access").stream()
          .takeWhile(rule -> !rule.arguments().contains("squidpilot_mark"))
          .filter(rule -> rule.argument(0).equals("allow"))
          .findFirst()
          .ifPresent(
              rule ->
                  warn(
                      "route",
                      rule.place()
                          + " comes before squidpilot's lines, so a veto can make each collapsed"
                          + " client fetch for itself. Run:",
                      "squidpilot attach"));
    }
  }

  private void hookup() {
    if (Hookup.isOutdated(conf)) {
      warn(Choices.nameOf(Problem.HOOKUP_OUTDATED), HookupProtocol.OUTDATED, "squidpilot attach");
      return;
    }
    String needed;
    try {
      needed = Hookup.lines(config, conf, Veto.usedIn(conf));
    } catch (BadInputException e) {
      fail("hookup", String.valueOf(e.getMessage()));
      return;
    }
    Set<String> present = conf.directives().stream().map(Directive::text).collect(toSet());
    String[] missing =
        needed
            .lines()
            .filter(line -> !line.matches(OPTIONAL_LINE) && !present.contains(line))
            .toArray(String[]::new);
    if (missing.length > 0) {
      warn(
          "hookup",
          "squidpilot's lines are not those that this configuration needs. Run 'squidpilot attach',"
              + " or add:",
          missing);
    }
  }

  private void warn(String check, String message, String... lines) {
    findings.add(Finding.warning(check, message, lines));
  }

  private void fail(String check, String message, String... lines) {
    findings.add(Finding.failure(check, message, lines));
  }
}
