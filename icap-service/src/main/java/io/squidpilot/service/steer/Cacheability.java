package io.squidpilot.service.steer;

import static java.util.Objects.requireNonNullElse;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.squidpilot.service.catalog.Cause;
import io.squidpilot.service.icap.Exchange;
import io.squidpilot.service.squid.FeedLine;
import java.util.Locale;
import java.util.regex.Pattern;

/** Finds the header that keeps Squid from storing a reply, as it would with stock settings. */
final class Cacheability {
  private static final Pattern ZERO_LIFETIME = Pattern.compile("no-cache|max-?age=0(?!\\d)");

  private Cacheability() {}

  /** The cause that the feed's few headers show, or {@link Cause#NONE}. */
  static Cause of(FeedLine line) {
    Cause cause = of(line.requestCacheControl(), line.replyCacheControl(), line.vary());
    return cause == Cause.NONE && line.status() == 206 ? Cause.PARTIAL : cause;
  }

  /** The cause that the whole exchange shows, or {@link Cause#NONE}. */
  static Cause of(Exchange exchange) {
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
    boolean hasLifetime =
        !ZERO_LIFETIME.matcher(control).find()
            && (control.contains("max-age")
                || control.contains("s-maxage")
                || reply.contains(HttpHeaderNames.EXPIRES));
    return hasLifetime || reply.contains(HttpHeaderNames.LAST_MODIFIED)
        ? Cause.NONE
        : Cause.STALE_AT_ONCE;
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
