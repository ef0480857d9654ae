package io.squidpilot.service.internal.events;

import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpUtil;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A reply that Squid is about to store, with its request and the ICAP headers around them. */
public record Exchange(HttpHeaders icapHeaders, HttpRequest request, HttpResponse response) {
  /** The body's announced length, or -1. */
  public long contentLength() {
    try {
      return Math.max(-1, HttpUtil.getContentLength(response, -1L));
    } catch (NumberFormatException e) {
      return -1;
    }
  }

  /** A reply header, with repeated lines joined as Squid joins them, or "". */
  public String replyHeader(CharSequence name) {
    return String.join(", ", response.headers().getAll(name));
  }

  /** A request header, joined likewise, or null. */
  public @Nullable String requestHeader(String name) {
    List<String> lines = request.headers().getAll(name);
    return lines.isEmpty() ? null : String.join(", ", lines);
  }
}
