package io.squidpilot.service.internal.web;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.timeout.IdleStateHandler;
import io.netty.util.ReferenceCountUtil;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.LiveConfig;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Answers the one request of a connection to the web port. */
public final class WebServer extends SimpleChannelInboundHandler<HttpRequest> {
  private static final int MAX_LINE_BYTES = 4 * Urls.MAX_LENGTH;

  /** Other programs on localhost share their cookies with us. */
  private static final int MAX_HEADER_BYTES = 32 * 1024;

  private final Function<String, CompletableFuture<Reply>> routes;
  private final LiveConfig config;
  private final Health health;
  private boolean asked;

  private WebServer(
      Function<String, CompletableFuture<Reply>> routes, LiveConfig config, Health health) {
    this.routes = routes;
    this.config = config;
    this.health = health;
  }

  public static void install(
      ChannelPipeline pipeline,
      Function<String, CompletableFuture<Reply>> routes,
      LiveConfig config,
      Health health) {
    HttpDecoderConfig limits =
        new HttpDecoderConfig()
            .setMaxInitialLineLength(MAX_LINE_BYTES)
            .setMaxHeaderSize(MAX_HEADER_BYTES);
    pipeline.addLast(
        // Reading does not count as life, or a trickle could hold a connection for ever.
        new IdleStateHandler(0, config.get(Settings.IDLE_TIME).toSeconds(), 0, SECONDS),
        new HttpServerCodec(limits),
        new WebServer(routes, config, health));
  }

  @Override
  public void channelRead(ChannelHandlerContext channel, Object message) throws Exception {
    if (message instanceof HttpRequest && !asked) {
      asked = true;
      super.channelRead(channel, message);
    } else {
      ReferenceCountUtil.release(message);
    }
  }

  @Override
  protected void channelRead0(ChannelHandlerContext channel, HttpRequest request) {
    CompletableFuture.completedFuture(request)
        .thenCompose(this::answer)
        .exceptionally(this::explain)
        .thenAccept(
            reply ->
                channel.writeAndFlush(reply.toResponse()).addListener(ChannelFutureListener.CLOSE));
  }

  private CompletableFuture<Reply> answer(HttpRequest request) {
    return RequestFilter.refusalOf(request, config.get(Settings.WEB_HOSTS))
        .map(CompletableFuture::completedFuture)
        .orElseGet(() -> routes.apply(request.uri()));
  }

  private Reply explain(Throwable failure) {
    if (failure.getCause() instanceof BadInputException bad) {
      return Reply.text(HttpResponseStatus.BAD_REQUEST, String.valueOf(bad.getMessage()));
    }
    health.internalError("answering on the web port", failure);
    return Reply.text(
        HttpResponseStatus.INTERNAL_SERVER_ERROR, "An internal error. See the service's log.");
  }
}
