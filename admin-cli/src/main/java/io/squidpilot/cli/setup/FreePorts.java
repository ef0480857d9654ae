package io.squidpilot.cli.setup;

import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Setting;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.socket.Addresses;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** Replaces the ports in the service's configuration that cannot work beside a given Squid. */
final class FreePorts {
  private static final List<Setting<InetSocketAddress>> LISTENERS =
      List.of(Settings.ICAP, Settings.ACCESS_LOG, Settings.STORE_LOG, Settings.WEB);
  private static final int MAX_WORKERS = 16;
  private static final int LAST_PORT = 65_535;

  private final Config config;
  private final SquidConf conf;
  private final ConfigEdit edit;
  private final Set<Integer> spoken = new HashSet<>();

  private FreePorts(SquidConf conf, ConfigEdit edit) {
    this.config = edit.result();
    this.conf = conf;
    this.edit = edit;
    LISTENERS.forEach(listener -> spoken.add(config.get(listener).getPort()));
    spoken.add(config.get(Settings.PROXY).getPort());
    config.get(Settings.METRICS).ifPresent(address -> spoken.add(address.getPort()));
    spoken.addAll(config.get(Settings.WORKER_PORTS));
  }

  /**
   * @param servesAnother whether the service is attached to the Squid at squid.proxy. It is asked
   *     only if that is not this Squid.
   */
  static void choose(SquidConf conf, ConfigEdit edit, BooleanSupplier servesAnother) {
    FreePorts ports = new FreePorts(conf, edit);
    ports.proxy(servesAnother);
    ports.listeners();
    ports.workers();
  }

  private void proxy(BooleanSupplier servesAnother) {
    InetSocketAddress proxy = config.get(Settings.PROXY);
    if (PortHookup.takesRequestsAt(conf, proxy)) {
      return;
    }
    Optional<SquidConf.Directive> theirs = PortHookup.portAt(conf, proxy);
    if (theirs.isPresent()) {
      move(Settings.PROXY, theirs.get().place() + " cannot take squidpilot's requests at");
    } else if (isTaken(proxy, false)) {
      if (servesAnother.getAsBoolean()) {
        throw new BadInputException(
            "this configuration belongs to the Squid at %s, and each Squid needs a service of its own. Write a second squidpilot.toml with another state_dir, and name it with --config: attach then picks free ports."
                .formatted(Addresses.format(proxy)));
      }
      move(Settings.PROXY, "Another program listens at");
    }
  }

  private void listeners() {
    boolean areOurs = mayBeRunning(config.get(Settings.STATE_DIR));
    for (Setting<InetSocketAddress> listener : LISTENERS) {
      InetSocketAddress address = config.get(listener);
      boolean isUdp = listener.equals(Settings.STORE_LOG);
      Optional<SquidConf.Directive> claim = isUdp ? Optional.empty() : claimOn(address);
      if (claim.isPresent()) {
        move(listener, claim.get().place() + " has another use for");
      } else if (!areOurs && isTaken(address, isUdp)) {
        move(listener, "Another program listens at");
      }
    }
  }

  /** Workers that share a rock store need no ports of their own. */
  private void workers() {
    int workers = conf.workers();
    if (workers == config.workerProxies().size()
        || conf.all("cache_dir").stream().allMatch(dir -> dir.argument(0).equals("rock"))) {
      return;
    }
    if (workers > MAX_WORKERS) {
      throw new BadInputException(
          "%s: squidpilot steers the directories of %d workers at most. Lower that number."
              .formatted(conf.last("workers").orElseThrow().place(), MAX_WORKERS));
    }
    InetAddress host = config.get(Settings.PROXY).getAddress();
    edit.set(
        Settings.WORKER_PORTS,
        Stream.generate(() -> next(host)).limit(workers == 1 ? 0 : workers).toList().toString(),
        workers == 1
            ? "Squid has only one worker."
            : "Each of Squid's " + workers + " workers needs a free port.");
  }

  private void move(Setting<InetSocketAddress> setting, String obstacle) {
    InetSocketAddress old = config.get(setting);
    InetSocketAddress free = new InetSocketAddress(old.getAddress(), next(old.getAddress()));
    edit.set(
        setting,
        '"' + Addresses.format(free) + '"',
        "%s %s, so %s moves to a free port."
            .formatted(obstacle, Addresses.format(old), setting.key()));
  }

  /** A port of Squid's, or an ICAP service of the operator's, which may be down just now. */
  private Optional<SquidConf.Directive> claimOn(InetSocketAddress address) {
    String url =
        "(?i)icaps?://(localhost|\\Q%s\\E)(:%d)%s(/.*)?"
            .formatted(
                Hookup.reachable(address).replaceFirst(":\\d+$", ""),
                address.getPort(),
                address.getPort() == IcapHookup.STANDARD_PORT ? "?" : "");
    return PortHookup.portAt(conf, address)
        .or(
            () ->
                conf.withoutOurs().all("icap_service").stream()
                    .filter(line -> line.arguments().stream().anyMatch(word -> word.matches(url)))
                    .findFirst());
  }

  private int next(InetAddress host) {
    for (int port = config.get(Settings.WEB).getPort() + 1; port <= LAST_PORT; port++) {
      InetSocketAddress address = new InetSocketAddress(host, port);
      if (spoken.add(port)
          && claimOn(address).isEmpty()
          && canBind(address, false)
          && canBind(address, true)) {
        return port;
      }
    }
    throw new BadInputException(
        "no port above that of listen.web is free at " + host.getHostAddress() + ". Lower it.");
  }

  /** An address that this machine lacks is not taken. */
  private static boolean isTaken(InetSocketAddress address, boolean isUdp) {
    return !canBind(address, isUdp)
        && canBind(new InetSocketAddress(address.getAddress(), 0), isUdp);
  }

  private static boolean canBind(InetSocketAddress address, boolean isUdp) {
    try (Socket tcp = new Socket();
        DatagramSocket udp = new DatagramSocket(null)) {
      if (isUdp) {
        udp.bind(address);
      } else {
        tcp.setReuseAddress(true);
        tcp.bind(address);
      }
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  /**
   * A service that is loading has its ICAP port long before its admin socket, so this looks for its
   * lock. Trying to take that lock could keep a service from starting.
   */
  private static boolean mayBeRunning(Path stateDir) {
    try {
      String inode = ":" + Files.getAttribute(stateDir.resolve("lock"), "unix:ino") + " ";
      return Files.readString(Path.of("/proc/locks")).contains(inode);
    } catch (NoSuchFileException e) {
      return Files.exists(stateDir.resolve("lock"));
    } catch (IOException e) {
      return true;
    }
  }
}
