package io.squidpilot.cli.setup;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.socket.Addresses;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The http_port lines that a Squid lacks for the service to reach it and each of its workers. */
final class PortHookup {
  /** With one of these, a port cannot take our plain requests. */
  private static final Set<String> SPECIAL_MODES =
      Set.of("intercept", "tproxy", "transparent", "require-proxy-header");

  private static final Pattern ADDRESS = Pattern.compile("(?:(.+):)?(\\d{1,5})");

  private PortHookup() {}

  /** The lines, or "". Throws if a port that we need is the operator's for another use. */
  static String lines(Config config, SquidConf existing) {
    List<SquidConf.Directive> ports =
        existing.withoutOurs().directives().stream()
            .filter(line -> line.name().matches("(https?|ftp)_port"))
            .toList();
    StringBuilder lines = new StringBuilder();
    InetSocketAddress proxy = config.get(Settings.PROXY);
    if (!ports.isEmpty() && !isOpen(ports, proxy, Settings.PROXY.key())) {
      lines.append("# No http_port takes requests at squid.proxy, so this adds one.\n");
      lines.append("http_port " + Addresses.format(proxy) + "\n");
    }
    for (int i = 0; i < config.get(Settings.WORKER_PORTS).size(); i++) {
      InetSocketAddress worker = config.workerProxies().get(i);
      if (!isOpen(ports, worker, Settings.WORKER_PORTS.key())) {
        lines.append("if ${process_number} = " + (i + 1) + "\n");
        lines.append("http_port " + Addresses.format(worker) + "\nendif\n");
      }
    }
    return lines.isEmpty()
        ? ""
        : "# Squid names its first http_port in its own URLs, so keep yours above these.\n" + lines;
  }

  static boolean takesRequestsAt(SquidConf conf, InetSocketAddress address) {
    return conf.directives().stream().anyMatch(line -> isPlain(line) && listensAt(line, address));
  }

  /** Whether one of the ports takes our requests at the address. Throws if one is in the way. */
  private static boolean isOpen(
      List<SquidConf.Directive> ports, InetSocketAddress address, String key) {
    List<SquidConf.Directive> there =
        ports.stream().filter(port -> listensAt(port, address)).toList();
    if (!there.isEmpty() && there.stream().noneMatch(PortHookup::isPlain)) {
      throw new BadInputException(
          "%s: this %s has %s, but cannot take squidpilot's requests. Put a free port in %s, and restart the service; its http_port line is then added for you."
              .formatted(
                  there.get(0).place(), there.get(0).name(), Addresses.format(address), key));
    }
    return !there.isEmpty();
  }

  private static boolean isPlain(SquidConf.Directive port) {
    return port.name().equals("http_port") && Collections.disjoint(port.arguments(), SPECIAL_MODES);
  }

  private static boolean listensAt(SquidConf.Directive port, InetSocketAddress address) {
    Matcher parts = ADDRESS.matcher(port.argument(0));
    return parts.matches()
        && Integer.parseInt(parts.group(2)) == address.getPort()
        && (parts.group(1) == null || covers(parts.group(1), address.getAddress()));
  }

  private static boolean covers(String host, InetAddress ours) {
    try {
      // The IPv6 wildcard takes IPv4 too, but not the other way round.
      return Stream.of(InetAddress.getAllByName(host))
          .anyMatch(
              theirs ->
                  theirs.equals(ours)
                      || (theirs.isAnyLocalAddress()
                          && (theirs instanceof Inet6Address || ours instanceof Inet4Address)));
    } catch (UnknownHostException e) {
      return false;
    }
  }
}
