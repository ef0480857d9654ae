package io.squidpilot.service.internal.squid;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.squidpilot.engine.url.Urls;
import java.util.Base64;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The requests that we send to Squid. They are written by hand, as a vary mark is no valid URI. */
public final class SquidRequests {
  /** The User-Agent by which the hook-up keeps our housekeeping out of the operator's logs. */
  public static final String AGENT = "squidpilot";

  /** The header from which the StoreID helper takes the name of a variant. */
  public static final String KEY_HEADER = "X-Squidpilot-Key";

  private static final Pattern HARMLESS_HEADER =
      Pattern.compile(
          "accept(-[a-z]+)?|origin|cookie|referer|(x|sec|access-control)-[a-z0-9-]{1,40}");

  private SquidRequests() {}

  /**
   * A cache manager page. The absolute form would only work with Squid's visible_hostname. HTTP/1.0
   * gets a reply without chunks, whose header reply_header_access may strip. Squid 5 would answer
   * from its cache under collapsed_forwarding.
   */
  public static String manager(String page, String password) {
    String credentials =
        Base64.getEncoder().encodeToString((AGENT + ":" + password).getBytes(UTF_8));
    return request(
            "GET",
            "/squid-internal-mgr/" + page,
            "localhost",
            "Cache-Control: no-cache, no-store\r\n"
                + (password.isEmpty() ? "" : "Authorization: Basic " + credentials + "\r\n"))
        .replace(" HTTP/1.1\r\n", " HTTP/1.0\r\n");
  }

  /** Frees exactly one object, which must be {@linkplain ObjectName#isPurgeable purgeable}. */
  public static String purge(ObjectName name, boolean withHelper) {
    String host = Urls.authority(name.url());
    if (withHelper && name.isVariant()) {
      String key =
          Percent.encode(
              name.url() + name.varyMark(), c -> c < 0x7F && Character.isLetterOrDigit(c));
      return request("PURGE", name.url(), host, KEY_HEADER + ": " + key + "\r\n");
    }
    return request("PURGE", name.url() + name.varyMark(), host, "");
  }

  /**
   * Frees an object's slots in a rock store, as PURGE does not. Squid drops a URL on any method
   * that it does not know, and only-if-cached then ends the request with a 504.
   */
  public static String invalidate(ObjectName name) {
    return request(
        "EVICT",
        name.url() + (name.isMarker() ? "" : name.varyMark()),
        Urls.authority(name.url()),
        "Cache-Control: only-if-cached\r\n");
  }

  /** Frees what a client's URL leads to. Under another agent, it passes Squid's helpers. */
  public static String purgeAsClient(String url) {
    return "PURGE %s HTTP/1.1\r\nHost: %s\r\nUser-Agent: %s-purge\r\n\r\n"
        .formatted(url, Urls.authority(url), AGENT);
  }

  /**
   * Frees only the marker of a URL with variants. Squid 5 does that when the request has a value
   * for one of the varying headers and no variant matches it.
   */
  public static String purgeMarker(ObjectName marker) {
    String madeUp =
        Stream.concat(
                Stream.of("accept-encoding"), VaryMarks.headerNames(marker.varyMark()).stream())
            .filter(HARMLESS_HEADER.asMatchPredicate())
            .distinct()
            .map(header -> header + ": squidpilot-none\r\n")
            .collect(joining());
    return request("PURGE", marker.url(), Urls.authority(marker.url()), madeUp);
  }

  /** Asks whether an object is held, without reaching its origin. Squid counts it as a use. */
  public static String probe(ObjectName name) {
    return request(
        "HEAD",
        name.url(),
        Urls.authority(name.url()),
        "Cache-Control: only-if-cached, max-stale\r\n"
            + VaryMarks.headerLines(name.varyMark(), HARMLESS_HEADER.asMatchPredicate()));
  }

  /** Whether {@link #probe} can ask for exactly this variant. */
  public static boolean canProbe(ObjectName name) {
    return name.isPurgeable(true)
        && (!name.isVariant()
            || VaryMarks.headerNames(name.varyMark()).stream()
                .allMatch(HARMLESS_HEADER.asMatchPredicate()));
  }

  private static String request(String method, String target, String host, String headers) {
    return method
        + " "
        + target
        + " HTTP/1.1\r\nHost: "
        + host
        + "\r\nUser-Agent: "
        + AGENT
        + "\r\n"
        + headers
        + "\r\n";
  }
}
