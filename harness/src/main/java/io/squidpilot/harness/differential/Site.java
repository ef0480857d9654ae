package io.squidpilot.harness.differential;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;

import io.squidpilot.harness.rig.Certificate;
import io.squidpilot.harness.rig.HttpHead;
import io.squidpilot.harness.rig.IcapService;
import io.squidpilot.harness.rig.Ports;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.harness.rig.Server;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ServerSocketFactory;
import javax.net.ssl.SSLContext;

/**
 * A Squid that is set up for a {@link Trial}, with its origin, its helpers and its clients' way in.
 */
final class Site implements AutoCloseable {
  private static final int TIMEOUT_MILLIS = 60_000;
  private static final String CREDENTIALS = "Authorization: Basic dXNlcjpzZWNyZXQ=\r\n";
  private static final Map<String, String> HELPERS =
      Map.of(
          "store-id", "s/^([^? ]*).*/OK store-id=\\1/",
          "rewrite", "s,^([^ ]*)/public/([^ ]*).*,OK rewrite-url=\\1/inner/\\2,;t;s/.*/ERR/",
          "accept", "s/.*/OK/");

  private final Trial trial;
  private final Rig rig;
  private final IcapService scanner = new IcapService(Ports.free(), url -> {});
  private final Map<String, Resource> resources = new ConcurrentHashMap<>();
  private final AtomicInteger tokens = new AtomicInteger();
  private final List<Integer> ports;
  private final Optional<SSLContext> tls;
  private final Server origin;

  Site(String squid, Trial trial) {
    this.trial = trial;
    rig = new Rig(squid);
    ports =
        trial.has(Setting.WORKERS) ? List.of(Ports.free(), Ports.free()) : List.of(Ports.free());
    tls =
        trial.route() == Route.BUMPING
            ? Optional.of(Certificate.createIn(rig.directory()))
            : Optional.empty();
    origin =
        new Server(
            tls.<ServerSocketFactory>map(SSLContext::getServerSocketFactory)
                .orElseGet(ServerSocketFactory::getDefault),
            new InetSocketAddress(InetAddress.getLoopbackAddress(), Ports.free()),
            this::serve);
    HELPERS.forEach(
        (name, script) ->
            Processes.writeScript(rig.directory().resolve(name), "exec sed -uE '" + script + "'"));
    rig.squidLines(squidLines());
  }

  Rig rig() {
    return rig;
  }

  int workers() {
    return ports.size();
  }

  /** Waits until each worker has read its directory, before which it stores nothing. */
  void awaitWorkers() {
    rig.squid().awaitLog("Completed Validation", workers());
  }

  /** Puts an exchange's object on the origin. */
  Resource publish(Exchange exchange) {
    return resources.computeIfAbsent(exchange.name(), name -> new Resource(exchange));
  }

  /** Sends a request for an exchange's object. Each header line ends in CRLF. */
  Call call(Exchange exchange, String method, String headers, boolean signedIn) throws IOException {
    return call(exchange.worker(), method, exchange.name(), headers, signedIn);
  }

  /** Returns when a worker has dealt with what it was sent so far, by going the same way itself. */
  void catchUp(int worker) throws IOException {
    try (Call call = call(worker, "GET", "nothing-" + tokens.incrementAndGet(), "", true)) {
      call.awaitHead();
    }
  }

  @Override
  public void close() {
    rig.close();
    origin.close();
    scanner.close();
  }

  private Call call(int worker, String method, String name, String headers, boolean signedIn)
      throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), ports.get(worker % ports.size()));
    socket.setSoTimeout(TIMEOUT_MILLIS);
    socket.setTcpNoDelay(true);
    String host = (tls.isPresent() ? "localhost:" : "127.0.0.1:") + origin.port();
    boolean accelerated = trial.route() == Route.ACCELERATOR;
    String common =
        " HTTP/1.1\r\nHost: %s\r\n%s"
            .formatted(
                host,
                signedIn && trial.has(Setting.AUTHENTICATION)
                    ? (accelerated ? "" : "Proxy-") + CREDENTIALS
                    : "");
    if (tls.isPresent()) {
      Call tunnel = new Call(socket, "CONNECT " + host + common + "\r\n");
      if (!tunnel.awaitHead().equals("200")) {
        return tunnel;
      }
      socket = tls.get().getSocketFactory().createSocket(socket, "localhost", origin.port(), true);
    }
    // Under StoreID, a request can only hit by way of the helper.
    String query = trial.has(Setting.STORE_ID) ? "?token=" + tokens.incrementAndGet() : "";
    String prefix = accelerated || tls.isPresent() ? "" : "http://" + host;
    return new Call(
        socket, method + " " + prefix + "/public/" + name + query + common + headers + "\r\n");
  }

  private void serve(Socket socket) throws IOException {
    InputStream in = new BufferedInputStream(socket.getInputStream());
    for (boolean open = true; open; ) {
      HttpHead request = HttpHead.read(in);
      Resource resource = resources.get(request.word(1).replaceAll(".*/|\\?.*", ""));
      if (resource == null) {
        socket
            .getOutputStream()
            .write("HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n".getBytes(ISO_8859_1));
      } else {
        open = resource.answer(request, socket);
      }
    }
  }

  private String squidLines() {
    StringBuilder lines = new StringBuilder("cache_mem 64 MB\n");
    for (int i = 0; i < ports.size(); i++) {
      String own =
          trial.route().portLine(ports.get(i))
              + "cache_dir aufs DIR/cache%d %d 2 16\n"
                  .formatted(i, trial.disk() == Trial.Disk.FULL ? 1 : 200);
      lines.append(
          ports.size() == 1 ? own : "if ${process_number} = %d\n%sendif\n".formatted(i + 1, own));
    }
    return (lines
            + trial.route().lines()
            + trial.settings().stream().map(Setting::lines).collect(joining()))
        .replace("ORIGIN", Integer.toString(origin.port()))
        .replace("SCANNER", Integer.toString(scanner.port()));
  }
}
