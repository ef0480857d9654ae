package io.squidpilot.cli.setup;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.sun.net.httpserver.HttpServer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.socket.Addresses;
import io.squidpilot.service.internal.squid.HookupProtocol;
import io.squidpilot.service.internal.squid.ObjectName;
import io.squidpilot.service.internal.squid.SquidClient;
import io.squidpilot.service.internal.squid.SquidClient.Reply;
import io.squidpilot.service.internal.squid.SquidRequests;
import io.squidpilot.service.internal.squid.VaryMarks;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Puts doctor's questions to Squid, and waits for each answer. */
final class SquidProbe implements AutoCloseable {
  /** Unlike the service's own agent, this one is logged, which is how the logs are tested. */
  private static final String AGENT = SquidRequests.AGENT + "-doctor";

  /** Its mark has the quotes and the escape that a path would not keep. */
  private static final String ENCODINGS = "gzip, br";

  private final EventLoopGroup group =
      new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
  private final Config config;

  SquidProbe(Config config) {
    this.config = config;
  }

  /** Whether a test object comes from this host. A parent or an accelerator would ask another. */
  static boolean fetchesDirectly(Config config, SquidConf conf) {
    return !conf.directives().isEmpty()
        && !conf.has("cache_peer")
        && config.get(Settings.PROXY).getAddress().isLoopbackAddress();
  }

  Reply manager(String page) {
    return send(
        config.get(Settings.PROXY),
        SquidRequests.manager(page, config.get(Settings.MANAGER_PASSWORD)));
  }

  /** Purges an object that nobody has. */
  Reply purge(InetSocketAddress proxy) {
    return send(proxy, request("PURGE", "http://127.0.0.1/squidpilot-doctor", ""));
  }

  /**
   * Asks for a URL from the cache alone: 200 if held, 504 if not, 403 if clients may not have it.
   */
  Reply peek(InetSocketAddress proxy, String url) {
    return send(proxy, request("HEAD", url, "Cache-Control: only-if-cached\r\n"));
  }

  /**
   * Has Squid fetch, from a server of our own on loopback, a reply that the service vetoes and one
   * that it admits. Returns whether Squid stored the first, or nothing if it stored neither.
   */
  Optional<Boolean> storesVetoedReply(InetSocketAddress proxy) {
    return withOrigin(
        "",
        base -> {
          List<String> urls =
              List.of(base + HookupProtocol.VETO_PROBE, base + HookupProtocol.STORE_PROBE);
          urls.forEach(url -> send(proxy, request("GET", url, "")));
          List<String> held =
              urls.stream().filter(url -> peek(proxy, url).status() == 200).toList();
          held.forEach(url -> send(proxy, request("PURGE", url, "")));
          return held.isEmpty() ? Optional.empty() : Optional.of(held.contains(urls.get(0)));
        });
  }

  /**
   * Has Squid store an object, and purges it as the service would. Returns whether it is then gone,
   * or nothing if it was not stored.
   *
   * @param vary "Accept-Encoding" for a variant, or ""
   */
  Optional<Boolean> evicts(InetSocketAddress proxy, String vary) {
    return withOrigin(
        vary,
        base -> {
          String url = base + HookupProtocol.STORE_PROBE;
          ObjectName name = new ObjectName(url, VaryMarks.of(vary, header -> ENCODINGS), "");
          // As the service's agent, it passes none of the operator's helpers.
          send(
              proxy,
              request("GET", url, "Accept-Encoding: " + ENCODINGS + "\r\n")
                  .replace(AGENT, SquidRequests.AGENT));
          if (send(proxy, SquidRequests.probe(name)).status() != 200) {
            return Optional.empty();
          }
          send(proxy, SquidRequests.purge(name, config.get(Settings.PURGE_HELPER)));
          boolean gone = send(proxy, SquidRequests.probe(name)).status() != 200;
          if (!name.isVariant()) {
            return Optional.of(gone);
          }
          // Without its marker a variant is a miss too, but still takes its space.
          return Optional.of(send(proxy, SquidRequests.purgeMarker(name)).status() == 200 && gone);
        });
  }

  /** Runs a test on the URL of a server of our own, which gives the same reply to everything. */
  private static Optional<Boolean> withOrigin(
      String vary, Function<String, Optional<Boolean>> test) {
    HttpServer origin;
    try {
      origin = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    } catch (IOException e) {
      return Optional.empty();
    }
    origin.createContext(
        "/",
        exchange -> {
          exchange.getResponseHeaders().set("Cache-Control", "max-age=600");
          if (!vary.isEmpty()) {
            exchange.getResponseHeaders().set("Vary", vary);
          }
          exchange.sendResponseHeaders(200, IcapHookup.MIN_LENGTH);
          exchange.getResponseBody().write(new byte[IcapHookup.MIN_LENGTH]);
          exchange.close();
        });
    origin.start();
    try {
      return test.apply(
          "http://" + Addresses.format(origin.getAddress()) + "/" + UUID.randomUUID());
    } finally {
      origin.stop(0);
    }
  }

  @Override
  public void close() {
    group.shutdownGracefully(0, 2, SECONDS).syncUninterruptibly();
  }

  private Reply send(InetSocketAddress proxy, String request) {
    CompletableFuture<Reply> reply = new CompletableFuture<>();
    group.execute(() -> new SquidClient(group.next(), proxy).send(request, reply::complete));
    return reply.join();
  }

  private static String request(String method, String url, String headers) {
    return "%s %s HTTP/1.1\r\nHost: %s\r\nUser-Agent: %s\r\nConnection: close\r\n%s\r\n"
        .formatted(method, url, Urls.authority(url), AGENT, headers);
  }
}
