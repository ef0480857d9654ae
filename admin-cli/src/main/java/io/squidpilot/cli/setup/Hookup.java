package io.squidpilot.cli.setup;

import static java.util.stream.Collectors.joining;

import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.socket.Addresses;
import io.squidpilot.service.internal.squid.AccessLogLine;
import io.squidpilot.service.internal.squid.HookupProtocol;
import io.squidpilot.service.internal.squid.SquidRequests;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The lines that connect a Squid to the service, fitted to what its configuration already has. */
final class Hookup {
  static final String BEGIN = SquidConf.BEGIN;
  static final String END = SquidConf.END;

  private static final String HOUSEKEEPING =
      "squidpilot_request squidpilot_host squidpilot_agent squidpilot_upkeep";

  private final Config config;
  private final SquidConf existing;
  private final Veto veto;
  private final StringBuilder out = new StringBuilder();

  private Hookup(Config config, SquidConf existing, Veto veto) {
    this.config = config;
    this.existing = existing.withoutOurs();
    this.veto = IcapHookup.dormantRule(this.existing).isPresent() ? Veto.NONE : veto;
  }

  /** All the lines as one block. */
  static String lines(Config config, SquidConf existing, Veto veto) {
    return block(config, existing, veto, PortHookup.lines(config, existing));
  }

  /** The block for a caller that puts the lines of {@link PortHookup} elsewhere. */
  static String linesWithoutPorts(Config config, SquidConf existing, Veto veto) {
    return block(config, existing, veto, "");
  }

  private static String block(Config config, SquidConf existing, Veto veto, String ports) {
    Hookup hookup = new Hookup(config, existing, veto);
    hookup.add(
        "%s, version %d: keep these lines above the first http_access line ---\n",
        BEGIN, HookupProtocol.VERSION);
    hookup.add(ports);
    hookup.access();
    hookup.upkeep();
    hookup.logs();
    hookup.workers();
    hookup.helpers();
    hookup.icap();
    hookup.advice();
    hookup.add(END + " ---\n");
    return hookup.out.toString();
  }

  /** Whether a configuration has our lines, of any version. */
  static boolean isIn(SquidConf conf) {
    return conf.directives().stream().anyMatch(line -> line.argument(0).equals("squidpilot_host"));
  }

  /** Whether a configuration has the lines of an earlier version, with or without their marks. */
  static boolean isOutdated(SquidConf conf) {
    return conf.all("logformat").stream()
        .filter(line -> line.argument(0).equals("squidpilot"))
        .anyMatch(
            line ->
                !List.of(line.argument(1).split("\\s+")).contains("v" + HookupProtocol.VERSION));
  }

  /** Whether a cache_store_log line writes something that the operator would miss. */
  static boolean keepsStoreLog(SquidConf.Directive line) {
    return !line.argument(0).matches("none|(\\w+:)?/dev/null");
  }

  /** Where Squid reaches an address that we listen on. */
  static String reachable(InetSocketAddress address) {
    return Addresses.format(
        address.getAddress().isAnyLocalAddress()
            ? new InetSocketAddress(InetAddress.getLoopbackAddress(), address.getPort())
            : address);
  }

  static String feedLine(Config config) {
    return "access_log tcp://%s logformat=squidpilot on-error=drop buffer-size=4MB"
        .formatted(reachable(config.get(Settings.ACCESS_LOG)));
  }

  static String storeLogLines(Config config) {
    List<InetSocketAddress> addresses = config.workerStoreLogs();
    StringBuilder lines = new StringBuilder();
    for (int i = 0; i < addresses.size(); i++) {
      String line = "cache_store_log udp://" + reachable(addresses.get(i)) + "\n";
      lines.append(
          config.get(Settings.WORKER_PORTS).isEmpty()
              ? line
              : "if ${process_number} = " + (i + 1) + "\n" + line + "endif\n");
    }
    return lines.toString();
  }

  private void access() {
    InetSocketAddress proxy = config.get(Settings.PROXY);
    List<InetSocketAddress> ours =
        Stream.concat(
                Stream.of(Settings.ICAP, Settings.ACCESS_LOG, Settings.WEB).map(config::get),
                config.get(Settings.METRICS).stream())
            .toList();

    add(
        """
        acl squidpilot_host src 127.0.0.1 ::1%s
        acl squidpilot_purge method PURGE
        acl squidpilot_head method HEAD
        acl squidpilot_cached req_header Cache-Control ^only-if-cached(,|$)
        acl squidpilot_evict method EVICT
        acl squidpilot_asks any-of squidpilot_head squidpilot_evict
        acl squidpilot_probe all-of squidpilot_asks squidpilot_cached
        acl squidpilot_upkeep any-of squidpilot_purge squidpilot_probe manager
        acl squidpilot_agent browser ^%s$
        acl squidpilot_request has request

        # Clients must not reach squidpilot's own ports through Squid.
        acl squidpilot_ports port %s
        acl squidpilot_self dst 127.0.0.0/8 0.0.0.0/32 ::1 ::/128%s
        http_access deny squidpilot_ports squidpilot_self
        http_access allow squidpilot_host squidpilot_upkeep
        # EVICT frees space in a rock store, as PURGE does not.
        http_access deny squidpilot_evict
        # The objects with which doctor tests a veto and a purge.
        acl squidpilot_test url_regex ^http://127\\.0\\.0\\.1:[0-9]+/[0-9a-f-]+/squid-internal-probe/[a-z]+$
        http_access allow squidpilot_host squidpilot_test
        """,
        outerHosts(List.of(proxy, config.get(Settings.ACCESS_LOG))),
        SquidRequests.AGENT,
        ours.stream().map(address -> Integer.toString(address.getPort())).collect(joining(" ")),
        outerHosts(ours));
    boolean deniesPurge =
        existing.all("acl").stream()
            .noneMatch(
                acl ->
                    acl.argument(1).equals("method")
                        && acl.arguments().stream().skip(2).anyMatch("PURGE"::equalsIgnoreCase));
    if (deniesPurge) {
      add(
          """
          # Global: naming PURGE in an acl turns the method on, so others are denied it.
          http_access deny squidpilot_purge
          """);
    }
    add(AccessList.HTTP_ACCESS.keepDefault(existing, deniesPurge ? "deny" : "allow"));
    add("request_header_access %s deny all\n", AccessLogLine.PREFETCH_HEADER);
  }

  private void upkeep() {
    add(
        """

        # With collapsed_forwarding on, Squid would cache its own report of the disk's use.
        %s# EVICT must never reach an origin, whatever an adaptation service does to its headers.
        %s# Keeps squidpilot's own purges and polls out of Squid's request counters.
        %s\
        """,
        AccessList.CACHE.deny(existing, "manager"),
        AccessList.MISS_ACCESS.deny(existing, "squidpilot_evict"),
        AccessList.STATS_COLLECTION.deny(existing, HOUSEKEEPING));
  }

  /** The hosts that are not loopback, each after a space. */
  private static String outerHosts(List<InetSocketAddress> addresses) {
    return addresses.stream()
        .map(InetSocketAddress::getAddress)
        .filter(host -> !host.isAnyLocalAddress() && !host.isLoopbackAddress())
        .map(host -> " " + host.getHostAddress())
        .distinct()
        .collect(joining());
  }

  private void logs() {
    add(
        """

        # Keeps squidpilot's own purges and polls out of the access logs that follow.
        access_log none %s
        # Without on-error=drop, Squid would exit when squidpilot is down.
        logformat squidpilot %s
        %s
        """,
        HOUSEKEEPING,
        veto == Veto.NONE ? AccessLogLine.FORMAT_WITHOUT_ICAP : AccessLogLine.FORMAT,
        feedLine(config));
    if (!existing.has("access_log")) {
      add(
          """
          # Global: any access_log line ends Squid's default log, so this restores it.
          # Delete it if you have an access_log line of your own.
          access_log daemon:/var/log/squid/access.log squid
          """);
    }
    add("# Global: Squid has one store log, and the last cache_store_log line wins.\n");
    existing
        .last("cache_store_log")
        .filter(Hookup::keepsStoreLog)
        .ifPresent(
            line ->
                add(
                    "# TO DO: remove %s. To keep such a file, set squid.store_log_copy.\n",
                    line.place()));
    add(storeLogLines(config));
  }

  private void workers() {
    int ports = config.get(Settings.WORKER_PORTS).size();
    if (existing.has("workers") && existing.workers() != Math.max(1, ports)) {
      add(
          "# TO DO: list %d free ports in squid.worker_ports, and print these lines again.\n",
          existing.workers());
    }
  }

  private void helpers() {
    boolean slotTaken = existing.has("store_id_program");
    if (existing.has("url_rewrite_program")) {
      add(
          """

          # We name objects as they are stored, so our requests must not be rewritten.
          %s\
          """,
          AccessList.URL_REWRITE_ACCESS.deny(existing, "squidpilot_host squidpilot_agent"));
    }
    if (slotTaken) {
      add(
          """

          # We name objects by their StoreID, so our requests must not be mapped again.
          %s\
          """,
          AccessList.STORE_ID_ACCESS.deny(existing, "squidpilot_host squidpilot_agent"));
    } else if (config.get(Settings.PURGE_HELPER)) {
      purgeHelper();
    } else if (!existing.directives().isEmpty()) {
      add(
          """

          # The StoreID slot is free. Set purge_helper = true and print these lines again
          # to have variants of a Vary with several headers steered too.
          """);
    }
  }

  static Path helperProgram() {
    return Path.of(
        System.getProperty("squidpilot.home", "/usr/share/squidpilot"),
        "bin",
        "squidpilot-store-id");
  }

  private void purgeHelper() {
    Path helper = helperProgram();
    String program =
        helper.toString().matches("[\\w/.+-]+")
            ? "store_id_program " + helper
            : "configuration_includes_quoted_values on\nstore_id_program \""
                + helper
                + "\"\nconfiguration_includes_quoted_values off";
    add(
        """

        # Global: takes Squid's only StoreID slot. Only our PURGE requests reach the helper.
        acl squidpilot_has_key req_header %1$s .
        %2$s
        store_id_children 1 startup=1 idle=1 concurrency=100 queue-size=10000
        store_id_extras "%%{%1$s}>h"
        store_id_access allow squidpilot_host squidpilot_purge squidpilot_has_key
        store_id_access deny all
        """,
        SquidRequests.KEY_HEADER, program);
  }

  private void icap() {
    add(veto == Veto.NONE ? "" : IcapHookup.lines(config, existing, veto));
    IcapHookup.dormantRule(existing)
        .ifPresent(
            rule ->
                add(
                    """

                    # ICAP is off, and turning it on would also send traffic to %s. So nothing is vetoed,
                    # and what should not be stored is purged afterwards. For vetoes, remove that rule.
                    """,
                    rule.argument(0)));
  }

  private void advice() {
    String low = existing.value("cache_swap_low", "90");
    if (!existing.directives().isEmpty() && !low.equals(config.get(Settings.SWAP_LOW).toString())) {
      add(
          "# TO DO: set squid.swap_low = %s in squidpilot's configuration, to match"
              + " cache_swap_low.\n",
          low);
    }
    if (existing.has("cachemgr_passwd") && config.get(Settings.MANAGER_PASSWORD).isEmpty()) {
      add("# If cachemgr_passwd covers storedir or info, set squid.manager_password.\n");
    }
    if (existing.isOn("buffered_logs")) {
      add("# TO DO: turn buffered_logs off. It delays the access log by seconds.\n");
    }
  }

  private void add(String lines) {
    out.append(lines);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not worth a dependency.
  private void add(String format, Object... arguments) {
    out.append(String.format(Locale.ROOT, format, arguments));
  }
}
