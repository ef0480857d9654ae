package io.squidpilot.service.internal.events;

import io.squidpilot.service.internal.squid.AccessLogLine;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The kinds of our own fetches. Anyone can send the header that marks them, and clients may share
 * our address, so only its value counts: a secret that Squid does not pass on.
 */
public enum OwnFetch {
  PREFETCH,
  WARM;

  private final String secret = UUID.randomUUID().toString();

  /** The kind that a value of the marker header stands for, or null for a client's request. */
  public static @Nullable OwnFetch markedBy(@Nullable String marker) {
    return PREFETCH.secret.equals(marker) ? PREFETCH : WARM.secret.equals(marker) ? WARM : null;
  }

  /** The header line that such a fetch carries. */
  public String headerLine() {
    return AccessLogLine.PREFETCH_HEADER + ": " + secret + "\r\n";
  }
}
