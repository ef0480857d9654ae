package io.squidpilot.service.internal.learning;

import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.forecast.RefreshSchedule;
import io.squidpilot.engine.forecast.RefreshSchedule.Trigger;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.service.admin.LearningStatus;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.Ranking;
import io.squidpilot.service.internal.events.ClientRequest;
import io.squidpilot.service.internal.learning.TableTrials.Seen;
import io.squidpilot.service.internal.learning.TableTrials.Verdict;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.runtime.Scheduler;
import it.unimi.dsi.fastutil.longs.Long2DoubleMap;
import it.unimi.dsi.fastutil.longs.Long2DoubleMaps;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Has a table mined from the live traffic at intervals, and when the hit ratio degrades. */
final class TableRenewal {
  private static final Logger LOG = LoggerFactory.getLogger(TableRenewal.class);

  /** Further requests are left out while the worker is busy. */
  private static final int MAX_WAITING = 100_000;

  /** Has the hit ratio looked at in batches of 500 requests. */
  private static final int WATCHED_REQUESTS = 4000;

  private static final int MAX_RENEWALS_PER_INTERVAL = 16;

  private record Renewed(long at, Trigger trigger, Verdict verdict) {}

  private final RefreshSchedule hitRatio = new RefreshSchedule();
  private final ObjectTracker objects;
  private final Executor worker;
  private final LiveConfig config;
  private final Scheduler scheduler;
  private final Health health;

  /** Null while nothing is mined. */
  private @Nullable TableTrials trials;

  private Optional<Duration> interval = Optional.empty();
  private List<Seen> waiting = new ArrayList<>();
  private CompletableFuture<?> job = CompletableFuture.completedFuture(null);
  private Long2DoubleMap table = Long2DoubleMaps.EMPTY_MAP;
  private @Nullable Renewed latest;
  private boolean degraded;
  private long startedAt;
  private long serial;

  TableRenewal(
      ObjectTracker objects,
      Executor worker,
      LiveConfig config,
      Scheduler scheduler,
      Health health) {
    this.objects = objects;
    this.worker = worker;
    this.config = config;
    this.scheduler = scheduler;
    this.health = health;
  }

  void count(ClientRequest request) {
    if (trials != null && request.isStorable()) {
      degraded |= hitRatio.count(request.line().isHit(), WATCHED_REQUESTS) == Trigger.DEGRADATION;
      Request described = request.described();
      if (waiting.size() < MAX_WAITING) {
        waiting.add(new Seen(described.urlHash, described.size, described.timeMillis));
      }
    }
  }

  /** Call once a second. */
  void tick() {
    if (!job.isDone()) {
      return;
    }
    Optional<Duration> wanted = config.get(Settings.RENEW_TABLE).filter(any -> isHeeded());
    if (!wanted.equals(interval)) {
      interval = wanted;
      trials = wanted.map(TableTrials::new).orElse(null);
      waiting.clear();
      latest = null;
      startedAt = scheduler.seconds();
      job = install(Long2DoubleMaps.EMPTY_MAP);
    } else if (trials != null) {
      job = work(trials, dueTrigger());
    }
    health.watch("renewing the table", job);
  }

  LearningStatus.@Nullable Renewal status() {
    if (config.get(Settings.RENEW_TABLE).isEmpty()) {
      return null;
    }
    long left = interval.orElse(Duration.ZERO).toSeconds() - (scheduler.seconds() - startedAt);
    return new LearningStatus.Renewal(
        table.size(), Math.max(0, left), latest == null ? null : describe(latest), isHeeded());
  }

  private boolean isHeeded() {
    return objects.ranking().cache().policy().heedsTables();
  }

  private @Nullable Trigger dueTrigger() {
    long period = interval.orElseThrow().toSeconds();
    long age = scheduler.seconds() - startedAt;
    if (degraded && age >= period / MAX_RENEWALS_PER_INTERVAL) {
      return Trigger.DEGRADATION;
    }
    return age >= period ? Trigger.INTERVAL : null;
  }

  private CompletableFuture<?> work(TableTrials mining, @Nullable Trigger trigger) {
    List<Seen> requests = waiting;
    waiting = new ArrayList<>();
    CompletableFuture<Void> added = CompletableFuture.runAsync(() -> mining.add(requests), worker);
    if (trigger == null) {
      return added;
    }
    degraded = false;
    startedAt = scheduler.seconds();
    Ranking ranking = objects.ranking();
    Long2DoubleMap current = table;
    PolicySpec policy = ranking.spec();
    long capacity = ranking.cache().capacity();
    return added
        .thenCompose(
            done -> scheduler.inBackground(() -> mining.renew(current, policy, capacity), worker))
        .thenCompose(verdict -> conclude(new Renewed(scheduler.seconds(), trigger, verdict)));
  }

  private CompletableFuture<Void> conclude(Renewed renewed) {
    latest = renewed;
    LOG.info(
        "Mined a table (trigger: {}): {}.",
        Choices.nameOf(renewed.trigger()),
        describe(renewed).summary());
    return renewed.verdict().result() == TableTrials.Result.TOO_FEW_REQUESTS
        ? CompletableFuture.completedFuture(null)
        : install(renewed.verdict().table());
  }

  /** A table that is kept counts down anew, as it is one for the next interval too. */
  private CompletableFuture<Void> install(Long2DoubleMap next) {
    boolean idle = table.isEmpty() && next.isEmpty();
    table = next;
    objects.ranking().followMined(next, ++serial);
    return scheduler.forEach(idle ? 0 : objects.catalog().idCount(), objects.ranking()::announce);
  }

  private LearningStatus.Trial describe(Renewed renewed) {
    Verdict verdict = renewed.verdict();
    return new LearningStatus.Trial(
        Math.max(0, scheduler.seconds() - renewed.at()),
        Choices.nameOf(renewed.trigger()),
        Choices.nameOf(verdict.result()),
        verdict.requests(),
        verdict.gain().hits(),
        verdict.gain().bytes());
  }
}
