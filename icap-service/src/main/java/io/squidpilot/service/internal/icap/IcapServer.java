package io.squidpilot.service.internal.icap;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.LastHttpContent;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.events.Exchange;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.squid.HookupProtocol;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Answers the requests of one ICAP connection.
 *
 * <p>Squid turns any ICAP error status into a failed client request, even with {@code bypass=on}.
 * So whatever cannot be judged passes unchanged, and broken framing closes the connection, which
 * Squid does bypass.
 */
public final class IcapServer extends SimpleChannelInboundHandler<Object> {

  private final HttpHeadParser heads = new HttpHeadParser();
  private final Predicate<Exchange> veto;
  private final Health health;

  /** The reply that waits for the end of the body or preview. */
  private @Nullable ByteBuf deferred;

  private boolean echoing;
  private boolean closeAfterReply;

  private IcapServer(Predicate<Exchange> veto, Health health) {
    this.veto = veto;
    this.health = health;
  }

  /** Serves ICAP on a connection, refusing to store the replies that {@code veto} accepts. */
  public static void install(ChannelPipeline pipeline, Predicate<Exchange> veto, Health health) {
    pipeline.addLast(new IcapRequestDecoder(), new IcapServer(veto, health));
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, Object message) {
    if (message instanceof IcapRequest request) {
      onRequest(context, request);
    } else if (message instanceof LastHttpContent) {
      finish(context);
    } else if (echoing && message instanceof HttpContent chunk) {
      context.write(IcapReplies.chunkSize(chunk.content().readableBytes()));
      context.write(chunk.content().retain());
      context.write(Unpooled.wrappedBuffer(IcapReplies.CRLF));
    }
  }

  private void onRequest(ChannelHandlerContext context, IcapRequest request) {
    health.count(Counter.ICAP_REQUESTS);
    closeAfterReply = request.headers().containsValue("Connection", "close", true);
    switch (request.method()) {
      case "OPTIONS" ->
          deferred =
              IcapReplies.options(
                  request.uri().endsWith("/reqmod") ? "REQMOD" : "RESPMOD", isForSquid4(request));
      case "REQMOD" -> answer(context, request, false);
      case "RESPMOD" -> answer(context, request, judge(context, request));
      default -> {
        deferred = IcapReplies.notImplemented();
        closeAfterReply = true;
      }
    }
    if (!request.hasBody()) {
      finish(context);
    }
  }

  private void answer(ChannelHandlerContext context, IcapRequest request, boolean vetoed) {
    if (vetoed
        && isForSquid4(request)
        && (!request.hasBody() || request.headers().containsValue("Allow", "206", false))) {
      deferred = IcapReplies.vetoInHttpHead(request);
    } else if (request.allows204()) {
      deferred = IcapReplies.unchanged(vetoed);
    } else if (request.oversized()) {
      context.close();
    } else {
      context.write(IcapReplies.echo(request, vetoed));
      echoing = request.hasBody();
      deferred = echoing ? Unpooled.wrappedBuffer(IcapReplies.LAST_CHUNK) : Unpooled.EMPTY_BUFFER;
    }
  }

  private boolean judge(ChannelHandlerContext context, IcapRequest request) {
    try {
      Exchange exchange = heads.parse(context, request);
      if (exchange != null) {
        return veto.test(exchange);
      }
      health.count(Counter.ICAP_UNREADABLE);
    } catch (Exception e) {
      health.internalError("judging a reply", e);
    }
    return false;
  }

  private void finish(ChannelHandlerContext context) {
    if (deferred != null) {
      ChannelFuture written = context.write(deferred);
      if (closeAfterReply) {
        written.addListener(ChannelFutureListener.CLOSE);
      }
    }
    deferred = null;
    echoing = false;
  }

  private static boolean isForSquid4(IcapRequest request) {
    return request.uri().endsWith(HookupProtocol.SQUID_4_SERVICE);
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    context.flush();
  }

  /** Reads no faster than the client takes our echo. */
  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    context.channel().config().setAutoRead(context.channel().isWritable());
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (cause instanceof DecoderException) {
      health.warn(Counter.ICAP_BROKEN, "Closed an ICAP connection: " + cause.getMessage());
      context.flush().close();
    } else {
      context.fireExceptionCaught(cause);
    }
  }
}
