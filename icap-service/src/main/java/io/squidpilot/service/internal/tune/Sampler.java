package io.squidpilot.service.internal.tune;

import io.squidpilot.engine.tune.Sighting;
import io.squidpilot.service.internal.gateway.SquidGateway;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.squid.Checks;
import io.squidpilot.service.internal.squid.Checks.Answer;
import io.squidpilot.service.internal.squid.Checks.Source;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Executor;

/** Now and then fetches a shared hit whole from its own origin, and compares the two bodies. */
final class Sampler {
  private static final long MAX_BYTES = 1L << 30;
  private static final Duration TIME_LIMIT = Duration.ofMinutes(5);

  private final SquidGateway gateway;
  private final Scheduler scheduler;
  private final Health health;
  private final Executor thread;
  private boolean busy;

  Sampler(SquidGateway gateway, Scheduler scheduler, Health health) {
    this.gateway = gateway;
    this.scheduler = scheduler;
    this.health = health;
    this.thread = scheduler.newThread("tune-sampler");
  }

  /** Considers a hit that only sharing has made one. */
  void onHit(Account rule, Sighting hit, int worker, Runnable onContradiction) {
    long length = hit.reply().length();
    if (!rule.earnsSample(length) || length > MAX_BYTES || busy) {
      return;
    }
    rule.onSample(length);
    busy = true;
    health.watch(
        "testing a shared entry",
        scheduler
            .inBackground(() -> differs(gateway.checks(worker, TIME_LIMIT), hit), thread)
            .whenComplete((differs, failure) -> busy = false)
            .thenAccept(
                differs -> {
                  if (differs) {
                    onContradiction.run();
                  }
                }));
  }

  private static boolean differs(Checks squid, Sighting hit) {
    String headers = SquidBodies.AGENT + Checks.header("Accept-Encoding", hit.reply().encoding());
    try {
      Answer held = squid.get(Source.CACHE, hit.url(), headers, MAX_BYTES);
      if (!isComparable(held) || held.read() != held.length()) {
        return false;
      }
      Answer own = squid.get(Source.ORIGIN, hit.url(), headers, held.length());
      return isComparable(own)
          && (own.length() != held.length() || !own.hash().equals(held.hash()));
    } catch (IOException e) {
      return false;
    }
  }

  /** Compressing one body twice need not give the same bytes. */
  private static boolean isComparable(Answer answer) {
    return answer.status() == 200
        && answer.length() >= 0
        && answer.header("content-encoding").isEmpty();
  }
}
