package io.squidpilot.service.internal.prefetch;

import static java.util.Objects.requireNonNullElse;

import io.squidpilot.service.internal.events.ClientRequest;
import java.util.regex.Pattern;

/** The Accept-Encoding that most clients have sent lately, found by a running majority vote. */
final class UsualEncoding {
  private static final Pattern PLAUSIBLE = Pattern.compile("[\\w ,;=.*-]{0,200}");

  /** Bounds how long a habit outlives the clients that had it. */
  private static final int MAX_LEAD = 1000;

  private String leader = "";
  private int lead;

  /** Whether a value is safe to send. */
  static boolean isPlausible(String value) {
    return PLAUSIBLE.matcher(value).matches();
  }

  /** The value, or "" for no header. */
  String get() {
    return isPlausible(leader) ? leader : "";
  }

  /** Only the replies that vary get a vote. */
  void count(ClientRequest request) {
    if (request.name().isVariant()) {
      String value = requireNonNullElse(request.line().requestHeader("accept-encoding"), "");
      leader = lead == 0 ? value : leader;
      lead = Math.min(MAX_LEAD, lead + (value.equals(leader) ? 1 : -1));
    }
  }
}
