package io.squidpilot.service.internal.icap;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.internal.events.Exchange;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses embedded HTTP heads with Netty's decoders, which it keeps from waiting for a body. */
final class HttpHeadParser {
  private static final HttpDecoderConfig LIMITS =
      new HttpDecoderConfig()
          .setMaxInitialLineLength(2 * Urls.MAX_LENGTH)
          .setMaxHeaderSize(IcapRequestDecoder.MAX_HTTP_HEADS_BYTES)
          .setValidateHeaders(false);

  private final RequestHeads requests = new RequestHeads();
  private final ResponseHeads responses = new ResponseHeads();
  private final List<Object> out = new ArrayList<>();

  /** The exchange in a RESPMOD request, or null if a head is missing or unreadable. */
  @Nullable Exchange parse(ChannelHandlerContext context, IcapRequest icap) throws Exception {
    out.clear();
    requests.parse(context, Unpooled.wrappedBuffer(icap.requestHead()), out);
    if (!(first() instanceof HttpRequest request) || request.decoderResult().isFailure()) {
      return null;
    }
    out.clear();
    responses.parse(context, Unpooled.wrappedBuffer(icap.responseHead()), out);
    if (!(first() instanceof HttpResponse response) || response.decoderResult().isFailure()) {
      return null;
    }
    return new Exchange(icap.headers(), request, response);
  }

  private @Nullable Object first() {
    return out.isEmpty() ? null : out.get(0);
  }

  private static final class RequestHeads extends HttpRequestDecoder {
    RequestHeads() {
      super(LIMITS);
    }

    void parse(ChannelHandlerContext context, ByteBuf head, List<Object> out) throws Exception {
      reset();
      decode(context, head, out);
    }

    @Override
    protected boolean isContentAlwaysEmpty(HttpMessage message) {
      return true;
    }
  }

  private static final class ResponseHeads extends HttpResponseDecoder {
    ResponseHeads() {
      super(LIMITS);
    }

    void parse(ChannelHandlerContext context, ByteBuf head, List<Object> out) throws Exception {
      reset();
      decode(context, head, out);
    }

    @Override
    protected boolean isContentAlwaysEmpty(HttpMessage message) {
      return true;
    }
  }
}
