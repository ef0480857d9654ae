package io.squidpilot.service.internal.tune;

import io.squidpilot.engine.tune.Sighting;
import io.squidpilot.engine.tune.Sighting.Reply;
import io.squidpilot.engine.tune.Sighting.Restriction;
import io.squidpilot.engine.tune.Sighting.Result;
import io.squidpilot.service.internal.squid.AccessLogLine;
import io.squidpilot.service.internal.squid.Digits;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Reads from a line of the feed what the learner needs. */
final class Sightings {
  /** The feed tells that there is an Expires header, but not its date. */
  private static final long ASSUMED_EXPIRES_SECONDS = 3600;

  private Sightings() {}

  /** Null unless the line is of a tunnel, or of a GET that brought content. */
  static @Nullable Sighting of(AccessLogLine line) {
    boolean tunnel = line.method().equals("CONNECT") && line.tag().contains("TUNNEL");
    boolean partial = line.status() == 206;
    if (!tunnel && !(line.method().equals("GET") && (line.status() == 200 || partial))) {
      return null;
    }
    String asked = line.requestCacheControl();
    return new Sighting(
        line.url(),
        tunnel ? Result.TUNNELLED : resultOf(line),
        line.timeMillis(),
        line.elapsedMillis(),
        line.bytes(),
        partial,
        line.forcesReload(),
        tunnel ? Reply.ofSize(0) : replyOf(line, asked));
  }

  private static Result resultOf(AccessLogLine line) {
    if (line.isHit()) {
      return line.tag().contains("REFRESH") ? Result.REVALIDATED : Result.HIT;
    }
    if (line.wasCutShort()) {
      return Result.ABORTED;
    }
    return line.tag().contains("REFRESH_MODIFIED") ? Result.RESENT : Result.FETCHED;
  }

  private static Reply replyOf(AccessLogLine line, String asked) {
    String range = line.status() == 206 ? line.contentRange() : null;
    long length =
        range == null
            ? line.contentLength()
            : Digits.parse(range, range.indexOf('/') + 1, range.length());
    String control = line.replyCacheControl().toLowerCase(Locale.ROOT);
    String etag = line.etag();
    String vary = line.vary().toLowerCase(Locale.ROOT);
    String encoding = vary.isEmpty() ? null : line.requestHeader("accept-encoding");
    return new Reply(
        length < 0 ? line.bytes() : length,
        length >= 0,
        etag.startsWith("W/") ? "" : etag,
        line.hasValidator(),
        lifetimeOf(control, line),
        control.contains("-revalidate")
            || control.contains("s-maxage")
            || control.contains("no-cache"),
        vary,
        encoding == null ? "" : encoding,
        restrictionOf(line, control, asked));
  }

  private static long lifetimeOf(String control, AccessLogLine line) {
    if (control.contains("no-cache")) {
      return 0;
    }
    int at = control.indexOf("max-age=");
    if (at < 0) {
      return line.hasExpires() || control.contains("s-maxage")
          ? ASSUMED_EXPIRES_SECONDS
          : Reply.NO_LIFETIME;
    }
    int start = at + "max-age=".length();
    int end = start;
    while (end < control.length() && Character.isDigit(control.charAt(end))) {
      end++;
    }
    return Math.max(0, Digits.parse(control, start, end));
  }

  private static Restriction restrictionOf(AccessLogLine line, String control, String asked) {
    if (control.contains("no-store") || asked.contains("no-store")) {
      return Restriction.NO_STORE;
    }
    if (control.contains("private")) {
      return Restriction.PRIVATE;
    }
    if (line.hasAuthorization() && !control.contains("public")) {
      return Restriction.AUTHORIZED;
    }
    return line.hasAuthorization() || line.hasCookie() ? Restriction.PERSONAL : Restriction.NONE;
  }
}
