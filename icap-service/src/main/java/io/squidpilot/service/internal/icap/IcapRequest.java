package io.squidpilot.service.internal.icap;

import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.LastHttpContent;

/**
 * The head of an ICAP request with its embedded HTTP heads. If it has a body, {@link HttpContent}
 * messages follow, up to a {@link LastHttpContent} that ends the body or its preview.
 *
 * @param uri the service, without any query
 * @param requestHead the HTTP request head, empty if there is none or it is too large
 * @param responseHead the HTTP response head, likewise
 * @param oversized whether the HTTP heads were dropped for their size
 */
@SuppressWarnings("ArrayRecordComponent") // A message is never compared.
record IcapRequest(
    String method,
    String uri,
    HttpHeaders headers,
    byte[] requestHead,
    byte[] responseHead,
    boolean oversized,
    boolean hasBody) {

  /** A 204 is always valid in answer to a preview (section 4.6). */
  boolean allows204() {
    return headers.contains("Preview") || headers.containsValue("Allow", "204", false);
  }
}
