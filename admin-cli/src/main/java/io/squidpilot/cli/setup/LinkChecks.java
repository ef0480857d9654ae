package io.squidpilot.cli.setup;

import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.engine.text.Units;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.squid.AccessLogLine;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/** Makes Squid log and ask, and checks that the service hears of it. */
final class LinkChecks {
  private static final String STORE_MISS_REMEDY = " Put this above any 'store_miss allow':";
  private static final Duration PATIENCE = Duration.ofSeconds(2);
  private static final Duration POLL = Duration.ofMillis(50);

  private final Config config;
  private final SquidConf conf;
  private final SquidProbe probe;
  private final Supplier<Status> service;

  LinkChecks(Config config, SquidConf conf, SquidProbe probe, Supplier<Status> service) {
    this.config = config;
    this.conf = conf;
    this.probe = probe;
    this.service = service;
  }

  List<Finding> run() {
    Status before = service.get();
    // Whatever Squid answers, it writes a line to each log.
    probe.purge(config.get(Settings.PROXY));
    Status after = service.get();
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!isSettled(before, after) && System.nanoTime() - deadline < 0) {
      LockSupport.parkNanos(POLL.toNanos());
      after = service.get();
    }
    return List.of(accessLog(before, after), storeLog(before, after), veto(after));
  }

  private static boolean isSettled(Status before, Status after) {
    return grew(Counter.FEED_LINES, before, after)
        && grew(Counter.STORE_LINES, before, after)
        && after.squid().reachable();
  }

  private static boolean grew(Counter counter, Status before, Status after) {
    return after.count(counter) > before.count(counter);
  }

  private Finding accessLog(Status before, Status after) {
    if (grew(Counter.FEED_LINES, before, after)) {
      return Finding.ok("access_log", "The access log arrives.");
    }
    if (grew(Counter.MALFORMED_LINES, before, after)) {
      return Finding.failure(
          "access_log",
          "The access log arrives in the wrong format. Use:",
          "logformat squidpilot "
              + (Veto.usedIn(conf) == Veto.NONE
                  ? AccessLogLine.FORMAT_WITHOUT_ICAP
                  : AccessLogLine.FORMAT));
    }
    if (grew(Counter.CONNECTIONS_REFUSED, before, after)) {
      return Finding.failure(
          "access_log",
          "The service turns Squid away. Set this in squidpilot.toml, under [listen], and restart"
              + " it:",
          "peers = [\"" + config.get(Settings.PROXY).getAddress().getHostAddress() + "\"]");
    }
    return Finding.failure(
        "access_log",
        "The access log does not arrive. Put this above any 'access_log none', with buffered_logs"
            + " off:",
        Hookup.feedLine(config));
  }

  private Finding storeLog(Status before, Status after) {
    if (grew(Counter.STORE_LINES, before, after)) {
      return Finding.ok("store_log", "The store log arrives.");
    }
    String remedy =
        conf.last("cache_store_log")
            .filter(line -> !line.ours())
            .map(line -> line.place() + " overrides our line. Remove it, or end squid.conf with:")
            .orElse("End squid.conf with:");
    return Finding.failure(
        "store_log",
        "The store log does not arrive. " + remedy,
        Hookup.storeLogLines(config).lines().toArray(String[]::new));
  }

  private Finding veto(Status before) {
    if (before.observes()) {
      return Finding.skipped("veto", "The service only observes.");
    }
    if (!conf.directives().isEmpty() && Veto.usedIn(conf) == Veto.NONE) {
      return Finding.skipped(
          "veto", "ICAP is not hooked up, so what should not be stored is purged afterwards.");
    }
    if (IcapHookup.collapses(conf)) {
      return Finding.skipped(
          "veto",
          "With collapsed_forwarding on, nothing is vetoed, since each waiting client would then"
              + " fetch for itself. What should not be stored is purged afterwards.");
    }
    Optional<Boolean> stored =
        SquidProbe.fetchesDirectly(config, conf)
            ? probe.storesVetoedReply(config.workerProxies().get(0))
            : Optional.empty();
    if (stored.isEmpty()) {
      return vetoSoFar(before);
    }
    if (!grew(Counter.ICAP_REQUESTS, before, service.get())) {
      return notAsked();
    }
    return stored.get()
        ? Finding.failure(
            "veto", "Squid stores objects in spite of a veto." + STORE_MISS_REMEDY, storeMissLine())
        : Finding.ok("veto", "Squid asks before it stores, and obeys a veto.");
  }

  private Finding vetoSoFar(Status status) {
    if (status.count(Counter.VETOES_IGNORED) > 0) {
      // Only a warning, since the cause may have been mended since.
      return Finding.warning(
          "veto",
          "Since the service started, Squid has stored "
              + Units.count(status.count(Counter.VETOES_IGNORED))
              + " vetoed objects."
              + STORE_MISS_REMEDY,
          storeMissLine());
    }
    return status.count(Counter.VETOES) > 0
        ? Finding.ok(
            "veto",
            "Squid has obeyed all " + Units.count(status.count(Counter.VETOES)) + " vetoes.")
        : Finding.skipped(
            "veto",
            "Squid does not fetch and store a test object from this host, and nothing has been"
                + " vetoed yet.");
  }

  private Finding notAsked() {
    Optional<SquidConf.Directive> off =
        conf.last("icap_enable").filter(line -> line.argument(0).equals("off"));
    if (off.isPresent()) {
      return Finding.warning(
          "veto", "ICAP is turned off. Change " + off.get().place() + " to:", "icap_enable on");
    }
    return Finding.warning(
        "veto",
        "Squid does not ask before it stores, so unwanted objects are purged afterwards. Just after"
            + " an outage that is normal for 30 seconds. Else follow the TO DO that 'squidpilot"
            + " squid-conf --for' prints beside an ICAP service of your own or, if you have none,"
            + " add:",
        IcapHookup.ROUTE);
  }

  private String storeMissLine() {
    return "store_miss deny " + IcapHookup.vetoAcls(Veto.usedIn(conf));
  }
}
