package io.squidpilot.service.internal.prefetch;

import io.squidpilot.service.internal.icap.Exchange;
import io.squidpilot.service.internal.squid.AccessLogLine;
import java.util.UUID;

/**
 * Tells our own fetches from clients' requests. Anyone can send the header, and clients may share
 * our address, so only its value counts: a secret that Squid does not pass on.
 */
final class FetchSecret {
  private final String secret = UUID.randomUUID().toString();

  /** The header line that a fetch carries. */
  String line() {
    return AccessLogLine.PREFETCH_HEADER + ": " + secret + "\r\n";
  }

  boolean isOn(AccessLogLine line) {
    return secret.equals(line.prefetchMarker());
  }

  boolean isOn(Exchange exchange) {
    return secret.equals(exchange.request().headers().get(AccessLogLine.PREFETCH_HEADER));
  }
}
