package io.squidpilot.service.internal.prefetch;

import static java.util.Objects.requireNonNullElse;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.service.admin.Warmed;
import io.squidpilot.service.internal.control.Answer;
import io.squidpilot.service.internal.control.Core;
import io.squidpilot.service.internal.squid.AccessLogLine;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionStage;

/** Serves {@code squidpilot warm}. */
final class Warmer {
  private static final long TICK_MILLIS = 50;
  private static final int MAX_RUNS = 4;

  private final FetchSecret secret = new FetchSecret();
  private final Core core;
  private final Fetcher fetcher;
  private final UsualEncoding usualEncoding = new UsualEncoding();
  private final List<WarmRun> runs = new ArrayList<>();

  Warmer(Core core, Fetcher fetcher) {
    this.core = core;
    this.fetcher = fetcher;
    core.admin().stream(Warmed.WARM, this::warm);
    core.pilot().feed().addListener(usualEncoding);
    core.pilot().every(TICK_MILLIS, "warming", () -> runs.removeIf(run -> !run.advance()));
  }

  FetchSecret secret() {
    return secret;
  }

  /** Squid has logged one of our fetches. */
  void onLogged(AccessLogLine line, long key) {
    for (WarmRun run : runs) {
      if (run.claims(line, key)) {
        return;
      }
    }
  }

  private CompletionStage<?> warm(Warmed.Question question, Answer<Warmed> answer) {
    String encoding = requireNonNullElse(question.acceptEncoding(), usualEncoding.get());
    if (core.context().isObserving()) {
      throw new BadInputException(
          "the service is only observing, and fetches nothing. Set mode = \"steer\".");
    }
    if (!core.pilot().squid().isReachable()) {
      throw new BadInputException("the service cannot reach Squid. See 'squidpilot status'.");
    }
    if (!UsualEncoding.isPlausible(encoding)) {
      throw new BadInputException(
          Printable.quote(encoding) + " is not an Accept-Encoding. Write it like \"gzip, br\".");
    }
    if (question.urls().size() > Warmed.MAX_URLS || runs.size() >= MAX_RUNS) {
      throw new BadInputException(
          "too much is being warmed at once. Wait for another 'squidpilot warm' to end.");
    }
    String headers =
        secret.line() + (encoding.isEmpty() ? "" : "Accept-Encoding: " + encoding + "\r\n");
    WarmRun run = new WarmRun(core.context(), fetcher, question, headers, answer);
    runs.add(run);
    return run.done();
  }
}
