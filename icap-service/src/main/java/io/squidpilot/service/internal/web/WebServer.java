package io.squidpilot.service.internal.web;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.timeout.IdleStateHandler;
import io.netty.util.ReferenceCountUtil;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.control.Core;
import io.squidpilot.service.internal.control.Inspector;
import io.squidpilot.service.internal.steer.Context;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Serves the web port: one request on each connection. */
public final class WebServer {
  private static final int MAX_LINE_BYTES = 4 * Urls.MAX_LENGTH;

  /** Other programs on localhost share their cookies with us. */
  private static final int MAX_HEADER_BYTES = 32 * 1024;

  private WebServer() {}

  /** Listens. Called once, off the event loop; the arguments belong to the loop. */
  public static void start(Core core, Supplier<Status> status, Inspector inspector) {
    Context context = core.context();
    Routes routes = new Routes(status, new Dashboard(core.pilot(), status, inspector));
    long idleSeconds = context.get(Settings.IDLE_TIME).toSeconds();
    HttpDecoderConfig limits =
        new HttpDecoderConfig()
            .setMaxInitialLineLength(MAX_LINE_BYTES)
            .setMaxHeaderSize(MAX_HEADER_BYTES);
    core.network()
        .listen(
            Settings.WEB.key(),
            context.get(Settings.WEB),
            peer -> true,
            pipeline ->
                pipeline.addLast(
                    // Reading does not count as life, or a trickle could hold a connection for
                    // ever.
                    new IdleStateHandler(0, idleSeconds, 0, SECONDS),
                    new HttpServerCodec(limits),
                    new Responder(context, routes)));
  }

  private static final class Responder extends SimpleChannelInboundHandler<HttpRequest> {
    private final Context context;
    private final Routes routes;
    private boolean asked;

    Responder(Context context, Routes routes) {
      this.context = context;
      this.routes = routes;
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
                  channel
                      .writeAndFlush(reply.toResponse())
                      .addListener(ChannelFutureListener.CLOSE));
    }

    private CompletableFuture<Reply> answer(HttpRequest request) {
      return RequestFilter.refusalOf(request, context.get(Settings.WEB_HOSTS))
          .map(CompletableFuture::completedFuture)
          .orElseGet(() -> routes.answer(request.uri()));
    }

    private Reply explain(Throwable failure) {
      if (failure.getCause() instanceof BadInputException bad) {
        return Reply.text(HttpResponseStatus.BAD_REQUEST, String.valueOf(bad.getMessage()));
      }
      context.health().internalError("answering on the web port", failure);
      return Reply.text(
          HttpResponseStatus.INTERNAL_SERVER_ERROR, "An internal error. See the service's log.");
    }
  }
}
