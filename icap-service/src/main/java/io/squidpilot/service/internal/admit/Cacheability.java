package io.squidpilot.service.internal.admit;

import static java.util.Objects.requireNonNullElse;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.events.Exchange;
import io.squidpilot.service.internal.squid.AccessLogLine;
import java.util.List;
import java.util.Locale;

/** Finds the header that keeps Squid from storing a reply, as it would with stock settings. */
public final class Cacheability {
  /** The first that is present counts. */
  private static final List<String> LIFETIMES = List.of("s-maxage=", "max-age=");

  private Cacheability() {}

  /** The cause that the feed's few headers show, or {@link Cause#NONE}. */
  public static Cause of(AccessLogLine line) {
    Cause cause = of(line.requestCacheControl(), line.replyCacheControl(), line.vary());
    return cause == Cause.NONE && line.status() == 206 ? Cause.PARTIAL : cause;
  }

  /** The cause that the whole exchange shows, or {@link Cause#NONE}. */
  public static Cause of(Exchange exchange) {
    String control = exchange.replyHeader(HttpHeaderNames.CACHE_CONTROL).toLowerCase(Locale.ROOT);
    Cause cause =
        of(
            requireNonNullElse(exchange.requestHeader("cache-control"), ""),
            control,
            exchange.replyHeader(HttpHeaderNames.VARY));
    if (cause != Cause.NONE) {
      return cause;
    }
    boolean shareable =
        control.contains("public")
            || control.contains("s-maxage")
            || control.contains("must-revalidate");
    if (!shareable && exchange.request().headers().contains(HttpHeaderNames.AUTHORIZATION)) {
      return Cause.AUTHORIZED;
    }
    HttpHeaders reply = exchange.response().headers();
    boolean hasValidator =
        reply.contains(HttpHeaderNames.LAST_MODIFIED) || reply.contains(HttpHeaderNames.ETAG);
    return hasValidator || hasLifetime(control, reply) ? Cause.NONE : Cause.STALE_AT_ONCE;
  }

  private static boolean hasLifetime(String control, HttpHeaders reply) {
    if (control.contains("no-cache")) {
      return false;
    }
    for (String directive : LIFETIMES) {
      int at = control.indexOf(directive);
      if (at >= 0) {
        return !control.startsWith("0", at + directive.length());
      }
    }
    return reply.contains(HttpHeaderNames.EXPIRES);
  }

  private static Cause of(String requestControl, String replyControl, String vary) {
    String reply = replyControl.toLowerCase(Locale.ROOT);
    if (reply.contains("no-store") || requestControl.contains("no-store")) {
      return Cause.NO_STORE;
    }
    if (reply.contains("private")) {
      return Cause.PRIVATE;
    }
    return vary.contains("*") ? Cause.VARY_STAR : Cause.NONE;
  }
}
