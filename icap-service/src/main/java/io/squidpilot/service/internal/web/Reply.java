package io.squidpilot.service.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.squidpilot.service.admin.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/** An answer of the web port. */
public final class Reply {
  /** The page can load nothing from elsewhere, and text that passed for markup could not run. */
  private static final String CONTENT_POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self';"
          + " base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

  private final HttpResponseStatus status;
  private final String type;
  private final byte[] body;

  Reply(HttpResponseStatus status, String type, byte[] body) {
    this.status = status;
    this.type = type;
    this.body = body;
  }

  static Reply text(HttpResponseStatus status, String message) {
    return new Reply(status, "text/plain; charset=utf-8", (message + "\n").getBytes(UTF_8));
  }

  static Reply json(Object value) {
    return new Reply(HttpResponseStatus.OK, "application/json", Json.write(value).getBytes(UTF_8));
  }

  /** A file that ships with the service. */
  static Reply resource(String name, String type) {
    try (InputStream in = requireNonNull(Reply.class.getResourceAsStream(name), name)) {
      return new Reply(HttpResponseStatus.OK, type + "; charset=utf-8", in.readAllBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  FullHttpResponse toResponse() {
    FullHttpResponse response =
        new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, status, Unpooled.wrappedBuffer(body));
    response
        .headers()
        .set(HttpHeaderNames.CONTENT_TYPE, type)
        .setInt(HttpHeaderNames.CONTENT_LENGTH, body.length)
        .set(HttpHeaderNames.ALLOW, "GET, HEAD")
        .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE)
        .set(HttpHeaderNames.CACHE_CONTROL, HttpHeaderValues.NO_STORE)
        .set(HttpHeaderNames.CONTENT_SECURITY_POLICY, CONTENT_POLICY)
        .set("x-content-type-options", "nosniff");
    return response;
  }
}
