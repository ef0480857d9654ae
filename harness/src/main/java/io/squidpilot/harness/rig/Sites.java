package io.squidpilot.harness.rig;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;

import io.netty.handler.codec.DateFormatter;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.util.Arrays;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Several origins on one loopback port, with content that the caller sets. They honour Range and
 * If-None-Match, can sign links, and count the body bytes that they send.
 */
public final class Sites implements AutoCloseable {
  private static final Pattern RANGE = Pattern.compile("bytes=(\\d{1,9})-(\\d{0,9})");

  /** An answer, before any range is cut from it. */
  @SuppressWarnings("ArrayRecordComponent") // Pages are never compared.
  public record Page(int status, Map<String, String> headers, byte[] body) {
    /** A file as nginx serves it, with an ETag that does not depend on the content. */
    public static Page file(byte[] body) {
      return new Page(
          200,
          Map.of(
              "ETag",
              "\"65920080-" + body.length + "\"",
              "Last-Modified",
              "Mon, 01 Jan 2024 00:00:00 GMT"),
          body);
    }

    public static Page status(int status) {
      return new Page(status, Map.of(), new byte[0]);
    }

    public static Page redirect(String location) {
      return status(307).with("Location", location);
    }

    public Page with(String header, String value) {
      Map<String, String> more = new HashMap<>(headers);
      more.put(header, value);
      return new Page(status, more, body);
    }
  }

  private final List<String> names;
  private final Server server;
  private final Map<String, Function<HttpHead, Page>> routes = new ConcurrentHashMap<>();
  private final Map<String, Boolean> links = new ConcurrentHashMap<>();
  private final SplittableRandom signatures = new SplittableRandom(1);
  private final AtomicLong bytes = new AtomicLong();

  /** Each name becomes a host under {@code .test}. */
  public Sites(String... names) {
    this.names = List.of(names);
    this.server = new Server(Ports.free(), (in, out) -> answer(HttpHead.read(in), out));
  }

  /** So many bytes that depend only on the seed. */
  public static byte[] content(String seed, int length) {
    byte[] body = new byte[length];
    new SplittableRandom(seed.hashCode()).nextBytes(body);
    return body;
  }

  /**
   * Writes a hosts file into a rig's directory, and returns the line of squid.conf that names it.
   */
  public String hostsLine(Rig rig) {
    Processes.write(
        rig.directory().resolve("hosts"),
        names.stream().map(name -> "127.0.0.1 " + name + ".test\n").collect(joining()));
    return "hosts_file DIR/hosts\n";
  }

  public String url(String name, String path) {
    return "http://" + name + ".test:" + server.port() + path;
  }

  public void put(String url, Page page) {
    route(url, request -> page);
  }

  /** Answers a URL, whatever its query. */
  public void route(String url, Function<HttpHead, Page> answer) {
    routes.put(url, answer);
  }

  /** Serves a page only to a GET under a link from {@link #sign}. */
  public void protect(String url, Page page) {
    route(
        url,
        request ->
            request.word(0).equals("GET") && links.containsKey(urlOf(request))
                ? page
                : Page.status(403));
  }

  public synchronized String sign(String url) {
    String link =
        "%s?until=%d&proof=%016x%016x"
            .formatted(
                url, 1_900_000_000 + links.size(), signatures.nextLong(), signatures.nextLong());
    links.put(link, true);
    return link;
  }

  /** Lets a link expire. */
  public void revoke(String link) {
    links.remove(link);
  }

  public long bytes() {
    return bytes.get();
  }

  @Override
  public void close() {
    server.close();
  }

  private static String urlOf(HttpHead request) {
    return "http://" + request.header("host") + request.word(1);
  }

  private void answer(HttpHead request, OutputStream out) throws IOException {
    Page page =
        narrowed(
            routes
                .getOrDefault(urlOf(request).split("\\?", 2)[0], any -> Page.status(404))
                .apply(request),
            request);
    StringBuilder head = new StringBuilder("HTTP/1.1 " + page.status + " Status\r\n");
    page.with("Date", DateFormatter.format(Date.from(Instant.now())))
        .headers
        .forEach((name, value) -> head.append(name).append(": ").append(value).append("\r\n"));
    head.append(page.status == 304 ? "\r\n" : "Content-Length: " + page.body.length + "\r\n\r\n");
    byte[] body = request.word(0).equals("HEAD") ? new byte[0] : page.body;
    bytes.addAndGet(body.length);
    out.write(head.toString().getBytes(ISO_8859_1));
    out.write(body);
  }

  private static Page narrowed(Page page, HttpHead request) {
    Matcher range = RANGE.matcher(request.header("range"));
    if (page.status == 200 && request.header("if-none-match").equals(page.headers.get("ETag"))) {
      return new Page(304, page.headers, new byte[0]);
    }
    if (page.status != 200 || !range.matches()) {
      return page;
    }
    int first = Integer.parseInt(range.group(1));
    int end =
        range.group(2).isEmpty()
            ? page.body.length
            : Math.min(Integer.parseInt(range.group(2)) + 1, page.body.length);
    return first >= end
        ? Page.status(416)
        : new Page(206, page.headers, Arrays.copyOfRange(page.body, first, end))
            .with("Content-Range", "bytes " + first + "-" + (end - 1) + "/" + page.body.length);
  }
}
