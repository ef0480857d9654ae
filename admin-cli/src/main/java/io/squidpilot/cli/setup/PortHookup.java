package io.squidpilot.cli.setup;

import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.socket.Addresses;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The http_port lines that a Squid lacks for the service to reach it and each of its workers. */
final class PortHookup {
  /**
   * With one of these options, a port cannot take our plain requests, or changes the URL in them,
   * or lets a probe through to the origin.
   */
  private static final Pattern UNFIT =
      Pattern.compile(
          "intercept|tproxy|transparent|require-proxy-header|no-vhost|vport.*|protocol=.*|ignore-cc");

  private static final Pattern ADDRESS = Pattern.compile("(?:(.+):)?(\\d{1,5})");

  private PortHookup() {}

  /** The lines, or "". Throws if a port that we need is the operator's for another use. */
  static String lines(Config config, SquidConf existing) {
    SquidConf theirs = existing.withoutOurs();
    StringBuilder lines = new StringBuilder();
    InetSocketAddress proxy = config.get(Settings.PROXY);
    if (ports(theirs).findAny().isPresent() && !isOpen(theirs, proxy, Settings.PROXY.key())) {
      lines.append("# No http_port takes requests at squid.proxy, so this adds one.\n");
      lines.append("http_port " + Addresses.format(proxy) + "\n");
    }
    for (int i = 0; i < config.get(Settings.WORKER_PORTS).size(); i++) {
      InetSocketAddress worker = config.workerProxies().get(i);
      if (!isOpen(theirs, worker, Settings.WORKER_PORTS.key())) {
        lines.append("if ${process_number} = " + (i + 1) + "\n");
        lines.append("http_port " + Addresses.format(worker) + "\nendif\n");
      }
    }
    return lines.isEmpty()
        ? ""
        : "# Squid names its first http_port in its own URLs, so keep yours above these.\n" + lines;
  }

  static boolean takesRequestsAt(SquidConf conf, InetSocketAddress address) {
    return ports(conf).anyMatch(port -> listensAt(port, address) && isFit(port, conf));
  }

  /** The line of any kind of port that listens at an address. */
  static Optional<SquidConf.Directive> portAt(SquidConf conf, InetSocketAddress address) {
    return ports(conf).filter(port -> listensAt(port, address)).findFirst();
  }

  /** Whether a port takes our requests at the address. Throws if one is in the way. */
  private static boolean isOpen(SquidConf conf, InetSocketAddress address, String key) {
    Optional<SquidConf.Directive> there = portAt(conf, address);
    if (there.isPresent() && !takesRequestsAt(conf, address)) {
      throw new BadInputException(
          "%s: this %s has %s, but cannot take squidpilot's requests. Put a free port in %s, and restart the service; its http_port line is then added for you."
              .formatted(there.get().place(), there.get().name(), Addresses.format(address), key));
    }
    return there.isPresent();
  }

  private static Stream<SquidConf.Directive> ports(SquidConf conf) {
    return conf.directives().stream().filter(line -> line.name().matches("(https?|ftp)_port"));
  }

  /** An accelerator's port makes every URL an http one, and so cannot name what others store. */
  private static boolean isFit(SquidConf.Directive port, SquidConf conf) {
    return port.name().equals("http_port")
        && port.arguments().stream().noneMatch(UNFIT.asMatchPredicate())
        && (!isAccelerator(port)
            || ports(conf.withoutOurs())
                .allMatch(
                    other ->
                        other.name().equals("http_port")
                            && other.arguments().stream()
                                .noneMatch(option -> option.matches("ssl-bump|protocol=.*"))));
  }

  private static boolean isAccelerator(SquidConf.Directive port) {
    return port.arguments().stream()
        .anyMatch(option -> option.matches("accel|vhost|defaultsite=.*"));
  }

  private static boolean listensAt(SquidConf.Directive port, InetSocketAddress address) {
    return port.argumentOfEach(0).stream()
        .map(ADDRESS::matcher)
        .anyMatch(
            parts ->
                parts.matches()
                    && Integer.parseInt(parts.group(2)) == address.getPort()
                    && (parts.group(1) == null || covers(parts.group(1), address.getAddress())));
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
