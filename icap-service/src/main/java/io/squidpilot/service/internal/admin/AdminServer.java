package io.squidpilot.service.internal.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.LineBasedFrameDecoder;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.service.admin.Json;
import io.squidpilot.service.internal.net.Network;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.socket.AdminSocket;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;

/** Serves the admin socket: one call on each connection. */
public final class AdminServer {

  private final AdminRoutes routes;
  private final Health health;

  public AdminServer(AdminRoutes routes, Health health) {
    this.routes = routes;
    this.health = health;
  }

  /** Listens on a socket that only our user and group can open. The caller must own the path. */
  public void listen(Network network, Path socket) {
    Path parent = requireNonNull(socket.getParent());
    try {
      // Bound in a private directory, so that nobody can connect before the mode is set.
      Path nursery = Files.createDirectories(parent.resolve(".new"));
      Files.setPosixFilePermissions(nursery, PosixFilePermissions.fromString("rwx------"));
      Path fresh = nursery.resolve("sock");
      Files.deleteIfExists(fresh);
      network.listen(
          "state_dir (a socket's path may have about 100 bytes)",
          UnixDomainSocketAddress.of(fresh),
          peer -> true,
          pipeline ->
              pipeline.addLast(
                  new LineBasedFrameDecoder(AdminSocket.MAX_CALL_BYTES), new Dispatcher()));
      Files.setPosixFilePermissions(fresh, PosixFilePermissions.fromString("rw-rw----"));
      Files.move(fresh, socket, StandardCopyOption.ATOMIC_MOVE);
      Files.delete(nursery);
    } catch (IOException e) {
      throw BadInputException.cannot("create", socket, e);
    }
  }

  private final class Dispatcher extends SimpleChannelInboundHandler<ByteBuf> {
    @Override
    protected void channelRead0(ChannelHandlerContext context, ByteBuf line) {
      Channel channel = context.channel();
      routes
          .call(line.toString(UTF_8), new SocketAnswer(channel))
          .whenCompleteAsync(
              (done, failure) ->
                  channel
                      .writeAndFlush(
                          line(
                              failure == null
                                  ? String.valueOf(AdminSocket.END)
                                  : AdminSocket.REFUSAL + explain(failure)))
                      .addListener(ChannelFutureListener.CLOSE),
              context.executor());
    }

    private String explain(Throwable failure) {
      Throwable cause =
          failure instanceof CompletionException
              ? requireNonNullElse(failure.getCause(), failure)
              : failure;
      if (cause instanceof BadInputException) {
        return Printable.escape(String.valueOf(cause.getMessage()));
      }
      if (!(cause instanceof CancellationException)) {
        health.internalError("answering the CLI", cause);
      }
      return "the service failed with an internal error. See its log.";
    }
  }

  private record SocketAnswer(Channel channel) implements Answer<Object> {
    @Override
    public void row(Object row) {
      channel.write(line(AdminSocket.ROW + Json.write(row)));
    }

    @Override
    public void rowNow(Object row) {
      row(row);
      channel.flush();
    }

    @Override
    public boolean isReady() {
      if (!channel.isActive()) {
        throw new CancellationException();
      }
      if (!channel.isWritable()) {
        channel.flush();
      }
      return channel.isWritable();
    }
  }

  private static ByteBuf line(String text) {
    return Unpooled.copiedBuffer(text + '\n', UTF_8);
  }
}
