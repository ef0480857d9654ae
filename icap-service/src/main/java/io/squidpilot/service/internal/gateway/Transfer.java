package io.squidpilot.service.internal.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.timeout.IdleStateEvent;
import io.netty.handler.timeout.IdleStateHandler;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.internal.squid.SquidRequests;
import java.net.InetSocketAddress;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs one fetch on a connection of its own and discards the body. It follows no redirect.
 *
 * <p>It always reads at full speed: Squid takes an object from its origin at the pace of the
 * slowest reader, so a pause here would hold up every client that asks for the same object.
 */
final class Transfer extends SimpleChannelInboundHandler<HttpObject> {
  /**
   * Not the agent of our housekeeping: a fetch is logged, filtered and rewritten like any other.
   */
  private static final String AGENT = SquidRequests.AGENT + "-prefetch";

  private static final int CONNECT_MILLIS = 5000;
  private static final int SILENCE_SECONDS = 30;
  private static final int MAX_HEADER_BYTES = 128 << 10;

  private final EventLoop loop;
  private final Fetch fetch;
  private final LongConsumer bandwidth;
  private @Nullable Channel channel;

  private int status;
  private long bytes;
  private boolean tooLarge;
  private String location = "";
  private String fault = "Squid closed the connection before the reply was complete";

  /** Charges what it reads to {@code bandwidth}. */
  Transfer(EventLoop loop, Fetch fetch, LongConsumer bandwidth) {
    this.loop = loop;
    this.fetch = fetch;
    this.bandwidth = bandwidth;
  }

  /** Starts, and calls back exactly once, after this returns. */
  void start(InetSocketAddress squid, Consumer<Fetch.Result> onEnd) {
    String request =
        "GET %s HTTP/1.1\r\nHost: %s\r\nUser-Agent: %s\r\nConnection: close\r\n%s\r\n"
            .formatted(fetch.url(), Urls.authority(fetch.url()), AGENT, fetch.headers());

    ChannelFuture connecting = connect(squid);
    channel = connecting.channel();
    connecting.addListener(
        connected -> {
          Runnable report =
              () -> onEnd.accept(new Fetch.Result(status, bytes, fault, tooLarge, location));
          if (connected.isSuccess()) {
            connecting.channel().writeAndFlush(Unpooled.copiedBuffer(request, ISO_8859_1));
            connecting.channel().closeFuture().addListener(closed -> later(report));
          } else {
            fault = "Squid did not accept the connection";
            later(report);
          }
        });
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext handler, Object event) {
    if (event instanceof IdleStateEvent) {
      abandon("nothing came for " + SILENCE_SECONDS + " s");
    }
  }

  @Override
  protected void channelRead0(ChannelHandlerContext handler, HttpObject message) {

    if (!handler.channel().isOpen()) {
      return;
    }
    if (message.decoderResult().isFailure()) {
      abandon("the reply is not HTTP");
    } else if (message instanceof HttpResponse head) {
      onHead(head);
    } else if (message instanceof HttpContent content && status == 200) {
      onContent(content);
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext handler, Throwable cause) {
    handler.close();
  }

  private void onHead(HttpResponse head) {
    status = head.status().code();
    if (status > 200) {
      location = status / 100 == 3 ? head.headers().get("Location", "") : "";
      abandon("the answer was " + status);
    } else {
      limitSize(HttpUtil.getContentLength(head, 0L));
    }
  }

  private void onContent(HttpContent content) {
    int length = content.content().readableBytes();
    bandwidth.accept(length);
    bytes += length;
    if (content instanceof LastHttpContent) {
      fault = ""; // Squid closes next. If we did, it might log an abort and drop the object.
    }

    limitSize(bytes);
  }

  private void limitSize(long size) {
    if (size > fetch.maxBytes()) {
      tooLarge = true;
      abandon("it is larger than " + Units.bytes(fetch.maxBytes()));
    }
  }

  void abandon(String reason) {
    fault = reason;
    requireNonNull(channel).close();
  }

  private void later(Runnable task) {
    if (!loop.isShuttingDown()) {
      loop.execute(task);
    }
  }

  private ChannelFuture connect(InetSocketAddress squid) {
    HttpDecoderConfig limits =
        new HttpDecoderConfig().setMaxHeaderSize(MAX_HEADER_BYTES).setValidateHeaders(false);
    return new Bootstrap()
        .group(loop)
        .channel(NioSocketChannel.class)
        .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_MILLIS)
        .handler(
            new ChannelInitializer<>() {
              @Override
              protected void initChannel(Channel fresh) {
                fresh
                    .pipeline()
                    .addLast(
                        new IdleStateHandler(SILENCE_SECONDS, 0, 0),
                        new HttpResponseDecoder(limits),
                        Transfer.this);
              }
            })
        .connect(squid);
  }
}
