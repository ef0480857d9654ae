package io.squidpilot.engine.tune;

import io.squidpilot.engine.log.LogRow;
import org.jspecify.annotations.Nullable;

/**
 * One finished GET or tunnel.
 *
 * @param sent the bytes that the client got
 * @param partial whether it got a range
 * @param reload whether the client refused a stored copy
 */
public record Sighting(
    String url,
    Result result,
    long endMillis,
    int elapsedMillis,
    long sent,
    boolean partial,
    boolean reload,
    Reply reply) {

  /** Where the body came from. */
  public enum Result {
    HIT,
    REVALIDATED,
    FETCHED,
    /** Squid had a stale copy, and the origin answered with a whole body. */
    RESENT,
    ABORTED,
    TUNNELLED
  }

  /** Why a reply may not be for everyone. */
  public enum Restriction {
    NONE,
    /** Squid stores it, but it may depend on the cookie or credentials that were sent. */
    PERSONAL,
    AUTHORIZED,
    PRIVATE,
    NO_STORE;

    boolean isStorable() {
      return this == NONE || this == PERSONAL;
    }
  }

  /**
   * What the headers say of the whole body.
   *
   * @param length its length, or a guess from the bytes sent
   * @param exact whether a header stated the length
   * @param etag a strong ETag, or ""
   * @param revalidatable whether it has an ETag or a Last-Modified
   * @param lifetime the seconds for which the origin calls it fresh, or {@link #NO_LIFETIME}
   * @param strict whether the origin forbids any use of a stale copy
   * @param vary in lower case
   * @param encoding the request's Accept-Encoding, if the reply varies
   */
  public record Reply(
      long length,
      boolean exact,
      String etag,
      boolean revalidatable,
      long lifetime,
      boolean strict,
      String vary,
      String encoding,
      Restriction restriction) {
    /** The origin leaves the lifetime to Squid's refresh_pattern. */
    public static final long NO_LIFETIME = -1;

    /** Lengths that include headers differ by this much for one body. */
    private static final int HEADER_SLACK = 1024;

    /** A reply of which only the bytes sent are known. */
    public static Reply ofSize(long sent) {
      return new Reply(sent, false, "", false, NO_LIFETIME, false, "", "", Restriction.NONE);
    }

    /** A reply of which only the length is known. It is taken to be an ordinary file. */
    static Reply ofLength(long length) {
      return new Reply(length, true, "", true, Long.MAX_VALUE, false, "", "", Restriction.NONE);
    }

    /** One private reply makes a URL private, whatever others were sent. */
    Reply atLeastAsRestrictedAs(Reply other) {
      return other.restriction != Restriction.PRIVATE || restriction == Restriction.PRIVATE
          ? this
          : new Reply(
              length,
              exact,
              etag,
              revalidatable,
              lifetime,
              strict,
              vary,
              encoding,
              other.restriction);
    }

    boolean hasLengthOf(Reply other) {
      return Math.abs(length - other.length) <= (exact && other.exact ? 0 : HEADER_SLACK);
    }

    boolean hasEtagOf(Reply other) {
      return !etag.isEmpty() && etag.equals(other.etag);
    }

    boolean hasOtherEtagThan(Reply other) {
      return !etag.isEmpty() && !other.etag.isEmpty() && !etag.equals(other.etag);
    }
  }

  /** What a line of an ordinary access log tells, or null if it is of no use. */
  public static @Nullable Sighting of(LogRow row) {
    boolean partial = row.status() == 206;
    if (!row.isTunnel() && !(row.isGet() && (row.status() == 200 || partial))) {
      return null;
    }
    Result result =
        switch (row.outcome()) {
          case HIT -> Result.HIT;
          case ABORTED -> Result.ABORTED;
          case MODIFIED -> Result.RESENT;
          case UNKNOWN, MISS, TUNNEL -> Result.FETCHED;
          case DENIED -> null;
        };
    return result == null
        ? null
        : new Sighting(
            row.url(),
            row.isTunnel() ? Result.TUNNELLED : result,
            row.timeMillis(),
            row.elapsedMillis(),
            row.size(),
            partial,
            false,
            row.wholeSize() > 0 ? Reply.ofLength(row.wholeSize()) : Reply.ofSize(row.size()));
  }

  public boolean isFromCache() {
    return result == Result.HIT || result == Result.REVALIDATED;
  }
}
