package io.squidpilot.cli.setup;

import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.socket.Addresses;
import io.squidpilot.service.internal.squid.CacheDir;
import io.squidpilot.service.internal.squid.ManagerInfo;
import io.squidpilot.service.internal.squid.SquidClient.Reply;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;

/** Checks what Squid lets squidpilot do. Needs no running service. */
final class SquidChecks {
  private static final String ALLOW = "http_access allow squidpilot_host squidpilot_upkeep";
  private static final String ABOVE =
      " Run 'squidpilot attach', or put squidpilot's lines above every http_access line. This one"
          + " must come first:";

  private final Config config;
  private final SquidProbe probe;

  SquidChecks(Config config, SquidProbe probe) {
    this.config = config;
    this.probe = probe;
  }

  /** Ends after the first finding if Squid does not answer. */
  List<Finding> run() {
    String address = Addresses.format(config.get(Settings.PROXY));
    Reply storedir = probe.manager("storedir");
    if (storedir.status() == 0) {
      return List.of(
          Finding.failure(
              "squid",
              "Squid does not answer at %s: %s. Start it, or set squid.proxy in squidpilot.toml to its port, or add to squid.conf:"
                  .formatted(address, storedir.body()),
              "http_port " + address));
    }
    Reply info = probe.manager("info");
    List<Finding> findings = new ArrayList<>();
    findings.add(Finding.ok("squid", "Squid answers at " + address + "."));
    findings.add(manager(storedir.status() == 200 ? info : storedir));
    findings.addAll(
        storedir.status() == 200
            ? StoreChecks.run(CacheDir.parseAll(storedir.body()), ManagerInfo.version(info.body()))
            : List.of(Finding.skipped("store", "Only the cache manager tells of the store.")));
    findings.add(purge());
    findings.add(ownPorts());
    return findings;
  }

  private Finding manager(Reply reply) {
    return switch (reply.status()) {
      case 200 -> Finding.ok("manager", "The cache manager answers.");
      case 401 ->
          Finding.failure(
              "manager",
              "The cache manager wants a password. Set this in squidpilot.toml, under [squid], and"
                  + " run 'squidpilot reload':",
              "manager_password = \"<the cachemgr_passwd of storedir and info>\"");
      case 404 ->
          Finding.failure(
              "manager",
              "The cache manager's pages are disabled. Put this above your cachemgr_passwd lines:",
              "cachemgr_passwd none storedir info");
      default ->
          Finding.failure(
              "manager", "The cache manager answers " + reply.status() + "." + ABOVE, ALLOW);
    };
  }

  private Finding purge() {
    for (InetSocketAddress proxy : config.workerProxies()) {
      Reply reply = probe.purge(proxy);
      if (reply.status() == 0) {
        return Finding.failure(
            "purge",
            "No worker answers at %s: %s. Match squid.worker_ports to Squid's workers, and run:"
                .formatted(Addresses.format(proxy), reply.body()),
            "squidpilot attach");
      }
      if (reply.status() != 404 && reply.status() != 200) {
        return Finding.failure(
            "purge", "Squid answers " + reply.status() + " to PURGE." + ABOVE, ALLOW);
      }
    }
    return Finding.ok("purge", "PURGE is allowed.");
  }

  private Finding ownPorts() {
    String url = "http://" + Hookup.reachable(config.get(Settings.WEB)) + "/";
    return probe.peek(config.get(Settings.PROXY), url).status() == 504
        ? Finding.failure(
            "own_ports",
            "Squid's clients can reach squidpilot's ports through it." + ABOVE,
            "http_access deny squidpilot_ports squidpilot_self")
        : Finding.ok("own_ports", "Squid keeps its clients from squidpilot's ports.");
  }
}
