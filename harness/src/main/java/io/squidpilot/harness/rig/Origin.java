package io.squidpilot.harness.rig;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.handler.codec.DateFormatter;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ServerSocketFactory;

/**
 * A web server that makes up its content and counts what it serves. A path that starts with a
 * number, such as {@code /5000/logo.png}, has a body of that many bytes and is fresh for ten days.
 */
public final class Origin implements AutoCloseable {
  private static final String LAST_MODIFIED = "Mon, 01 Jan 2024 00:00:00 GMT";
  private static final Pattern SIZE = Pattern.compile("/(\\d{1,10})/.*", Pattern.DOTALL);

  private final String host;
  private final Server server;
  private final Map<String, List<String>> extraHeaders = new ConcurrentHashMap<>();
  private final Map<String, HttpHead> latestRequests = new ConcurrentHashMap<>();
  private final Map<String, Integer> fetches = new ConcurrentHashMap<>();

  private final AtomicLong requests = new AtomicLong();
  private final AtomicLong bytes = new AtomicLong();
  private volatile Consumer<String> beforeBody = path -> {};
  private volatile boolean down;

  public Origin() {
    this(ServerSocketFactory.getDefault());
  }

  public Origin(ServerSocketFactory sockets) {
    this(sockets, "127.0.0.1");
  }

  private Origin(ServerSocketFactory sockets, String host) {
    this.host = host;
    server =
        new Server(
            sockets,
            new InetSocketAddress(host, Ports.free()),
            (in, out) -> answer(HttpHead.read(in), out));
  }

  /** One that hosts in other network namespaces can reach. */
  public static Origin at(String host) {
    return new Origin(ServerSocketFactory.getDefault(), host);
  }

  /** The body that a path has. */
  public static byte[] bodyOf(String path) {
    Matcher size = SIZE.matcher(path);
    byte[] body = new byte[size.matches() ? Integer.parseInt(size.group(1)) : 0];
    new SplittableRandom(path.hashCode()).nextBytes(body);
    return body;
  }

  public int port() {
    return server.port();
  }

  public String url(String path) {
    return "http://" + host + ":" + port() + path;
  }

  /** Adds header lines to the replies for paths that contain a word, in place of the usual ones. */
  public Origin withHeaders(String word, String... lines) {
    extraHeaders.put(word, List.of(lines));
    return this;
  }

  /** Runs between the head and the body of each reply, to make the origin slow. */
  public void beforeBody(Consumer<String> pause) {
    beforeBody = pause;
  }

  /** While down, every answer is 503. */
  public void setDown(boolean down) {
    this.down = down;
  }

  /** How often a path's body was sent. */
  public int fetches(String path) {
    return fetches.getOrDefault(path, 0);
  }

  public Optional<HttpHead> latestRequest(String path) {
    return Optional.ofNullable(latestRequests.get(path));
  }

  /** How many bodies were sent. */
  public long requests() {
    return requests.get();
  }

  public long bytes() {
    return bytes.get();
  }

  @Override
  public void close() {
    server.close();
  }

  private void answer(HttpHead request, OutputStream out) throws IOException {
    String path = request.word(1);
    Map<String, String> headers = headersFor(path);
    if (down || !SIZE.matcher(path).matches()) {
      writeHead(
          out, down ? "503 Service Unavailable" : "404 Not Found", Map.of("Content-Length", "0"));
    } else if (request.header("if-modified-since").equals(LAST_MODIFIED)
        && !path.contains("changing")) {
      writeHead(out, "304 Not Modified", headers);
    } else {
      byte[] body = bodyOf(path);
      boolean chunked = headers.containsKey("Transfer-Encoding");
      headers.put("Content-Length", chunked ? "" : Integer.toString(body.length));
      boolean wantsBody = !request.word(0).equals("HEAD");
      count(path, request, wantsBody ? body.length : 0);
      writeHead(out, headers.containsKey("Location") ? "302 Found" : "200 OK", headers);
      if (wantsBody) {
        out.flush();
        beforeBody.accept(path);
        out.write(
            chunked
                ? (Integer.toHexString(body.length) + "\r\n").getBytes(ISO_8859_1)
                : new byte[0]);
        out.write(body);
        out.write(chunked ? "\r\n0\r\n\r\n".getBytes(ISO_8859_1) : new byte[0]);
      }
    }
  }

  private void count(String path, HttpHead request, int length) {
    // Benchmarks ask for millions of paths.
    if (fetches.size() < 200_000) {
      fetches.merge(path, 1, Integer::sum);
      latestRequests.put(path, request);
    }
    requests.incrementAndGet();
    bytes.addAndGet(length);
  }

  private Map<String, String> headersFor(String path) {
    Map<String, String> headers = new LinkedHashMap<>();
    headers.put("Date", DateFormatter.format(Date.from(Instant.now())));
    headers.put("Content-Type", "application/octet-stream");
    headers.put("Cache-Control", "max-age=864000");
    headers.put("Last-Modified", LAST_MODIFIED);
    extraHeaders.forEach(
        (word, lines) -> {
          if (path.contains(word)) {
            lines.stream()
                .map(line -> line.split(":", 2))
                .forEach(parts -> headers.put(parts[0], parts[1].strip()));
          }
        });
    return headers;
  }

  /** Headers with an empty value are left out. */
  private static void writeHead(OutputStream out, String status, Map<String, String> headers)
      throws IOException {
    StringBuilder head = new StringBuilder("HTTP/1.1 " + status + "\r\n");
    headers.forEach(
        (name, value) -> head.append(value.isEmpty() ? "" : name + ": " + value + "\r\n"));
    out.write(head.append("\r\n").toString().getBytes(ISO_8859_1));
  }
}
