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

  /** What decides it, other than the request's own no-store. */
  private record Headers(
      String control, String vary, boolean authorized, boolean hasValidator, boolean hasExpires) {}

  /** The cause that a logged miss shows, or {@link Cause#NONE}. */
  public static Cause of(AccessLogLine line) {
    if (line.wasCutShort()) {
      return Cause.ABORTED;
    }
    Cause status =
        switch (line.status()) {
          case 200, 203, 300, 301, 308, 410 -> Cause.NONE;
          case 206 -> Cause.PARTIAL;
          case 304 -> Cause.NOT_MODIFIED;
          case 302, 303, 307 -> Cause.REDIRECT;
          default -> Cause.ERROR;
        };
    if (status != Cause.NONE && status != Cause.PARTIAL) {
      return status;
    }
    // The lines of the first hook-up do not tell of validators.
    Cause cause =
        of(
            line.requestCacheControl(),
            new Headers(
                line.replyCacheControl(),
                line.vary(),
                line.hasAuthorization(),
                line.hasValidator() || !line.isComplete(),
                line.hasExpires()));
    return cause == Cause.NONE ? status : cause;
  }

  /** The cause that a reply's headers show, or {@link Cause#NONE}. */
  static Cause of(Exchange exchange) {
    HttpHeaders reply = exchange.response().headers();
    return of(
        requireNonNullElse(exchange.requestHeader("cache-control"), ""),
        new Headers(
            exchange.replyHeader(HttpHeaderNames.CACHE_CONTROL),
            exchange.replyHeader(HttpHeaderNames.VARY),
            exchange.request().headers().contains(HttpHeaderNames.AUTHORIZATION),
            reply.contains(HttpHeaderNames.LAST_MODIFIED) || reply.contains(HttpHeaderNames.ETAG),
            reply.contains(HttpHeaderNames.EXPIRES)));
  }

  private static Cause of(String requestControl, Headers headers) {
    String control = headers.control().toLowerCase(Locale.ROOT);
    if (control.contains("no-store")) {
      return Cause.NO_STORE;
    }
    if (requestControl.toLowerCase(Locale.ROOT).contains("no-store")) {
      return Cause.CLIENT_NO_STORE;
    }
    if (control.contains("private")) {
      return Cause.PRIVATE;
    }
    if (headers.vary().contains("*")) {
      return Cause.VARY_STAR;
    }
    if (headers.authorized()
        && !control.contains("public")
        && !control.contains("s-maxage")
        && !control.contains("must-revalidate")) {
      return Cause.AUTHORIZED;
    }
    return headers.hasValidator() || hasLifetime(control, headers.hasExpires())
        ? Cause.NONE
        : Cause.STALE_AT_ONCE;
  }

  private static boolean hasLifetime(String control, boolean hasExpires) {
    if (control.contains("no-cache")) {
      return false;
    }
    for (String directive : LIFETIMES) {
      int at = control.indexOf(directive);
      if (at >= 0) {
        return !control.startsWith("0", at + directive.length());
      }
    }
    return hasExpires;
  }
}
