package io.squidpilot.service.internal.squid;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.ConnectTimeoutException;
import io.netty.channel.EventLoop;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.HttpUtil;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sends small requests to one of Squid's ports over a few persistent connections. */
public final class SquidClient {
  private static final int CONNECTIONS = 4;
  private static final int MAX_WAITING = 1024;
  private static final int MAX_REPLY_BYTES = 1 << 20;
  private static final int TIMEOUT_MILLIS = 5000;

  /**
   * Squid's answer.
   *
   * @param status the HTTP status, or 0 if there was no answer
   * @param body the body, or why there was no answer
   */
  public record Reply(int status, String body) {}

  private record Call(String request, Consumer<Reply> callback) {}

  private final Bootstrap bootstrap;
  private final Deque<Call> waiting = new ArrayDeque<>();
  private final Deque<Connection> idle = new ArrayDeque<>();
  private int open;

  public SquidClient(EventLoop loop, InetSocketAddress address) {
    this.bootstrap =
        new Bootstrap()
            .group(loop)
            .channel(NioSocketChannel.class)
            .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, TIMEOUT_MILLIS)
            .remoteAddress(address);
  }

  /** Sends a request. The callback runs exactly once, on the event loop and after this returns. */
  public void send(String request, Consumer<Reply> callback) {
    Call call = new Call(request, callback);
    Connection connection = idle.pollLast();
    if (connection != null) {
      connection.start(call);
    } else if (open < CONNECTIONS) {
      new Connection().connect(call);
    } else if (waiting.size() < MAX_WAITING) {
      waiting.add(call);
    } else {
      fail(call, "too many requests are waiting");
    }
  }

  private void fail(Call call, String reason) {
    if (!bootstrap.config().group().isShuttingDown()) {
      bootstrap.config().group().execute(() -> call.callback().accept(new Reply(0, reason)));
    }
  }

  private final class Connection extends SimpleChannelInboundHandler<FullHttpResponse> {
    private @Nullable Channel channel;
    private @Nullable Call current;
    private @Nullable Future<?> deadline;
    private boolean used;
    private String failure = "the connection closed";

    void connect(Call first) {
      open++;
      current = first;
      ChannelFuture connecting =
          bootstrap
              .clone()
              .handler(
                  new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel fresh) {
                      fresh
                          .pipeline()
                          .addLast(
                              new Decoder(),
                              new HttpObjectAggregator(MAX_REPLY_BYTES),
                              Connection.this);
                    }
                  })
              .connect();
      channel = connecting.channel();
      connecting.addListener(
          connected -> {
            if (connected.isSuccess()) {
              start(first);
            } else {
              failure =
                  connected.cause() instanceof ConnectTimeoutException
                      ? "no answer"
                      : "connection refused";
              onClosed();
            }
          });
    }

    void start(Call call) {
      Channel target = requireNonNull(channel);
      current = call;
      deadline = target.eventLoop().schedule(this::timeOut, TIMEOUT_MILLIS, MILLISECONDS);
      target.writeAndFlush(Unpooled.copiedBuffer(call.request(), ISO_8859_1));
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, FullHttpResponse response) {
      if (current == null || response.decoderResult().isFailure()) {
        failure = "the answer is not HTTP";
        context.close();
        return;
      }
      Call finished = current;
      current = null;
      used = true;
      requireNonNull(deadline).cancel(false);
      if (!HttpUtil.isKeepAlive(response) || finished.request().contains(" HTTP/1.0\r\n")) {
        context.close();
      } else if (waiting.isEmpty()) {
        idle.add(this);
      } else {
        start(waiting.remove());
      }
      finished
          .callback()
          .accept(new Reply(response.status().code(), response.content().toString(UTF_8)));
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      failure = String.valueOf(cause.getMessage());
      context.close();
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
      onClosed();
    }

    private void timeOut() {
      used = false;
      failure = "no answer";
      requireNonNull(channel).close();
    }

    private void onClosed() {
      open--;
      idle.remove(this);
      if (deadline != null) {
        deadline.cancel(false);
      }
      if (current != null && used) {
        // Squid may close a persistent connection just as a request leaves. Ours can be repeated.
        waiting.addFirst(current);
      } else if (current != null) {
        fail(current, failure);
        for (; !waiting.isEmpty(); waiting.remove()) {
          fail(waiting.element(), failure);
        }
      }
      if (!waiting.isEmpty() && !bootstrap.config().group().isShuttingDown()) {
        new Connection().connect(waiting.remove());
      }
    }

    private final class Decoder extends HttpResponseDecoder {
      Decoder() {
        super(new HttpDecoderConfig().setMaxHeaderSize(MAX_REPLY_BYTES).setValidateHeaders(false));
      }

      @Override
      protected boolean isContentAlwaysEmpty(HttpMessage message) {
        if (current != null && current.request().startsWith("HEAD ")) {
          // Or the aggregator would refuse the length of a body that never comes.
          message.headers().remove(HttpHeaderNames.CONTENT_LENGTH);
          return true;
        }
        if (current != null
            && current.request().startsWith("PURGE ")
            && !HttpUtil.isContentLengthSet(message)
            && !HttpUtil.isTransferEncodingChunked(message)) {
          // reply_header_access has stripped the length. Only an error page has a body.
          int status = ((HttpResponse) message).status().code();
          HttpUtil.setKeepAlive(
              message, HttpUtil.isKeepAlive(message) && (status == 200 || status == 404));
          return true;
        }
        return super.isContentAlwaysEmpty(message);
      }
    }
  }
}
