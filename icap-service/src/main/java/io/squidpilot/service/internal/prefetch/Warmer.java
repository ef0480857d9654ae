package io.squidpilot.service.internal.prefetch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.service.admin.Warmed;
import io.squidpilot.service.internal.admin.Answer;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.disk.SquidPoller;
import io.squidpilot.service.internal.events.ClientRequest;
import io.squidpilot.service.internal.events.OwnFetch;
import io.squidpilot.service.internal.events.RequestObserver;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.squid.AccessLogLine;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletionStage;

/** Serves {@code squidpilot warm}. */
public final class Warmer implements RequestObserver {

  private static final int MAX_RUNS = 4;

  private final ObjectTracker objects;
  private final Fetcher fetcher;
  private final SquidPoller squid;
  private final LiveConfig config;
  private final Scheduler scheduler;
  private final Health health;
  private final UsualEncoding usualEncoding = new UsualEncoding();
  private final List<WarmRun> runs = new ArrayList<>();

  public Warmer(
      ObjectTracker objects,
      Fetcher fetcher,
      SquidPoller squid,
      LiveConfig config,
      Scheduler scheduler,
      Health health) {
    this.objects = objects;
    this.fetcher = fetcher;
    this.squid = squid;
    this.config = config;
    this.scheduler = scheduler;
    this.health = health;
  }

  /** Call several times a second. */
  public void tick() {
    runs.removeIf(run -> !run.advance());
  }

  @Override
  public void onRequest(ClientRequest request) {
    usualEncoding.count(request);
  }

  @Override
  public void onOwnFetch(OwnFetch kind, AccessLogLine line, long key) {
    for (WarmRun run : runs) {
      if (kind == OwnFetch.WARM && run.claims(line, key)) {
        return;
      }
    }
  }

  public CompletionStage<?> warm(Warmed.Question question, Answer<Warmed> answer) {
    String encoding = requireNonNullElse(question.acceptEncoding(), usualEncoding.get());
    if (config.isObserving()) {
      throw new BadInputException(
          "the service is only observing, and fetches nothing. Set mode = \"steer\".");
    }
    if (!squid.isReachable()) {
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
        OwnFetch.WARM.headerLine()
            + (encoding.isEmpty() ? "" : "Accept-Encoding: " + encoding + "\r\n")
            + credentialsOf(question);
    WarmRun run =
        new WarmRun(question, headers, answer, objects, fetcher, config, scheduler, health);
    runs.add(run);
    return run.done();
  }

  private static String credentialsOf(Warmed.Question question) {
    String user = question.proxyUser();
    return user == null
        ? ""
        : "Proxy-Authorization: Basic "
            + Base64.getEncoder().encodeToString(user.getBytes(UTF_8))
            + "\r\n";
  }
}
