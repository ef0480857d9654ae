package io.squidpilot.service.internal.squid;

/**
 * A reply's dates as the store log gives them: in epoch seconds, and negative if absent.
 *
 * @param expires from Expires, or from max-age and the date
 */
public record ReplyDates(long date, long lastModified, long expires) {
  // Squid's stock rule for a reply without a lifetime is "refresh_pattern . 0 20% 4320".
  private static final long PERCENT_OF_AGE = 20;
  private static final long MAX_GUESSED_SECONDS = 4320 * 60;

  private static final long MAX_SECONDS = Integer.MAX_VALUE;

  /** How long the reply is fresh for, or -1 if the dates do not tell. */
  public long lifetimeMillis() {
    if (date <= 0 || (expires < 0 && lastModified < 0)) {
      return -1;
    }
    long seconds =
        expires >= 0
            ? expires - date
            : Math.min(MAX_GUESSED_SECONDS, (date - lastModified) / (100 / PERCENT_OF_AGE));
    return 1000 * Math.max(0, Math.min(MAX_SECONDS, seconds));
  }

  /** When a copy stored now expires, or 0 if unknown. An origin's clock may be ahead of ours. */
  public long expiryMillis(long nowMillis) {
    long lifetime = lifetimeMillis();
    return lifetime < 0 ? 0 : 1000 * Math.min(date, nowMillis / 1000) + lifetime;
  }
}
