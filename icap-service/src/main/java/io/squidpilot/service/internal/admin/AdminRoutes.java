package io.squidpilot.service.internal.admin;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.service.admin.Json;
import io.squidpilot.service.admin.Operation;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;

/** What answers each operation of the admin socket. */
public final class AdminRoutes {
  /** Answers on the event loop. It refuses by throwing, or failing with, BadInputException. */
  public interface Handler<Q, R> {
    CompletionStage<?> handle(Q question, Answer<R> answer);
  }

  private interface Route {
    CompletionStage<?> call(String json, Answer<?> answer) throws IOException;
  }

  private final Map<String, Route> routes = new HashMap<>();

  @SuppressWarnings("unchecked") // Callers take rows of any type, or of the operation's own.
  public <Q, R> AdminRoutes stream(Operation<Q, R> operation, Handler<Q, R> handler) {
    routes.put(
        operation.name(),
        (json, answer) ->
            handler.handle(Json.read(json, operation.question()), (Answer<R>) answer));
    return this;
  }

  /** Adds an operation whose answer is one row. */
  public <Q, R> AdminRoutes answer(
      Operation<Q, R> operation, Function<Q, CompletionStage<R>> handler) {
    return stream(operation, (question, answer) -> handler.apply(question).thenAccept(answer::row));
  }

  /** Answers a call, which is an operation's name, a space and its question. */
  public CompletionStage<?> call(String line, Answer<?> answer) {
    String[] call = line.split(" ", 2);
    try {
      Route route = routes.get(call[0]);
      if (route == null || call.length < 2) {
        throw new BadInputException(
            "the running service does not know "
                + Printable.quote(call[0])
                + ". Restart it to finish an upgrade.");
      }
      return route.call(call[1], answer);
    } catch (IOException e) {
      return CompletableFuture.failedFuture(
          new BadInputException("the call is not valid JSON.", e));
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }
}
