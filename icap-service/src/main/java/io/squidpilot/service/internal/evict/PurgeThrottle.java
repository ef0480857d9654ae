package io.squidpilot.service.internal.evict;

import io.squidpilot.service.config.Settings;
import io.squidpilot.service.health.Problem;
import io.squidpilot.service.internal.gateway.SquidGateway;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.runtime.TokenBucket;

/** Limits the rate of purges, and pauses them for longer and longer while they do no good. */
final class PurgeThrottle {
  private static final long FIRST_PAUSE_MILLIS = 500;
  private static final long LONGEST_PAUSE_MILLIS = 60_000;

  /** After lost datagrams many purges find nothing, so it takes a long run to mean a fault. */
  private static final int FUTILE_RUN = 200;

  private final LiveConfig config;
  private final Scheduler scheduler;
  private final Health health;
  private final TokenBucket rate = new TokenBucket();
  private long pausedUntil;
  private long nextPauseMillis = FIRST_PAUSE_MILLIS;
  private int futile;

  PurgeThrottle(LiveConfig config, Scheduler scheduler, Health health) {
    this.config = config;
    this.scheduler = scheduler;
    this.health = health;
  }

  boolean allowPurge() {
    long now = scheduler.millis();
    return now >= pausedUntil && rate.hasCredit(config.get(Settings.PURGE_RATE), now);
  }

  /** Whether the latest purges failed, so that the next should go alone. */
  boolean isWary() {
    return nextPauseMillis > FIRST_PAUSE_MILLIS;
  }

  void onSent() {
    rate.spend(1);
  }

  void onFreed() {
    futile = 0;
    onAccepted();
  }

  void onAccepted() {
    if (futile < FUTILE_RUN) {
      nextPauseMillis = FIRST_PAUSE_MILLIS;
      pausedUntil = 0;
      health.clear(Problem.PURGING_PAUSED);
    }
  }

  void onFutile(String remedy) {
    if (++futile >= FUTILE_RUN) {
      pause();
      health.raise(Problem.PURGING_PAUSED, "Purges free nothing, so they are slowed. " + remedy);
    }
  }

  /** Squid has refused even a PURGE that names nothing. */
  void onAllRefused(SquidGateway.Result reply) {
    health.raise(
        Problem.PURGING_PAUSED,
        reply.status() == 0
            ? "Purging is paused, as Squid does not answer."
            : "Purging is paused, as Squid answers %d to PURGE. Put the lines of 'squidpilot squid-conf' above http_access."
                .formatted(reply.status()));
  }

  void pause() {
    long now = scheduler.millis();
    if (now >= pausedUntil) {
      pausedUntil = now + nextPauseMillis;
      nextPauseMillis = Math.min(2 * nextPauseMillis, LONGEST_PAUSE_MILLIS);
    }
  }
}
