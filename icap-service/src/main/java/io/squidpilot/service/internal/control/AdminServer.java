package io.squidpilot.service.internal.control;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.LineBasedFrameDecoder;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.service.admin.Json;
import io.squidpilot.service.admin.Operation;
import io.squidpilot.service.internal.net.Network;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.socket.AdminSocket;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;

/** Serves the admin socket: one call on each connection. */
public final class AdminServer {

  /** Answers on the event loop. It refuses by throwing, or failing with, BadInputException. */
  public interface Handler<Q, R> {
    CompletionStage<?> handle(Q question, Answer<R> answer);
  }

  private interface Route {
    CompletionStage<?> call(String json, Channel channel) throws IOException;
  }

  private final Map<String, Route> routes = new HashMap<>();
  private final Health health;

  public AdminServer(Health health) {
    this.health = health;
  }

  public <Q, R> void stream(Operation<Q, R> operation, Handler<Q, R> handler) {
    routes.put(
        operation.name(),
        (json, channel) ->
            handler.handle(Json.read(json, operation.question()), new Answer<>(channel)));
  }

  /** Serves an operation whose answer is one row. */
  public <Q, R> void answer(Operation<Q, R> operation, Function<Q, CompletionStage<R>> handler) {
    stream(operation, (question, answer) -> handler.apply(question).thenAccept(answer::row));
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
      Answer<Void> answer = new Answer<>(context.channel());
      call(line.toString(UTF_8).split(" ", 2), context.channel())
          .whenCompleteAsync(
              (done, failure) ->
                  answer.end(
                      failure == null
                          ? String.valueOf(AdminSocket.END)
                          : AdminSocket.REFUSAL + explain(failure)),
              context.executor());
    }

    private CompletionStage<?> call(String[] call, Channel channel) {
      try {
        Route route = routes.get(call[0]);
        if (route == null || call.length < 2) {
          throw new BadInputException(
              "the running service does not know "
                  + Printable.quote(call[0])
                  + ". Restart it to finish an upgrade.");
        }
        return route.call(call[1], channel);
      } catch (IOException e) {
        return CompletableFuture.failedFuture(
            new BadInputException("the call is not valid JSON.", e));
      } catch (RuntimeException e) {
        return CompletableFuture.failedFuture(e);
      }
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
}
