package io.squidpilot.service.internal.prefetch;

import io.squidpilot.engine.prefetch.Blend;
import io.squidpilot.engine.prefetch.LinkModel;
import io.squidpilot.engine.prefetch.Threshold;
import io.squidpilot.engine.simulation.Result;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.text.Units;
import io.squidpilot.service.admin.Explanation;
import io.squidpilot.service.admin.PrefetchStatus;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.control.Core;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.squid.AccessLogLine;
import io.squidpilot.service.internal.steer.ClientRequest;
import io.squidpilot.service.internal.steer.Context;
import io.squidpilot.service.internal.steer.Disk;
import io.squidpilot.service.internal.steer.Pilot;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns demand into prefetches. Belongs to the event loop. */
public final class Prefetcher {
  private static final long TICK_MILLIS = 100;
  private static final long MEASURE_MILLIS = 1000;

  /** A prediction is about what comes next, so an old one is not worth a fetch. */
  private static final long MAX_AGE_MILLIS = 10_000;

  private static final int PLAIN_ORIGIN_MILLIS = 400;
  private static final int MAX_SHOWN = 20;

  private enum Activity {
    OFF,
    OBSERVING,
    WAITING,
    BUSY,
    PAUSED,
    ACTIVE
  }

  private final FetchSecret secret = new FetchSecret();
  private final Core core;
  private final Context context;
  private final Catalog catalog;
  private final Fetcher fetcher;
  private final LoadMonitor load;
  private final Candidates candidates;
  private final PrefetchTracker outcomes;

  /** Loaded when prefetching is first turned on, so that it costs nothing otherwise. */
  private @Nullable Links links;

  private boolean loading;

  public Prefetcher(Core core) {
    this.core = core;
    this.context = core.context();
    this.catalog = context.catalog();
    this.fetcher = new Fetcher(context);
    this.load = new LoadMonitor(context);
    this.candidates = new Candidates(context, secret);
    this.outcomes = new PrefetchTracker(context);
    Warmer warmer = new Warmer(core, fetcher);
    Pilot pilot = core.pilot();
    pilot
        .admission()
        .setOwnFetches(exchange -> secret.isOn(exchange) || warmer.secret().isOn(exchange));
    pilot
        .feed()
        .setOwnFetches(
            line -> secret.isOn(line) || warmer.secret().isOn(line),
            (line, key) -> {
              if (secret.isOn(line)) {
                outcomes.onLogged(line, key);
              } else {
                warmer.onLogged(line, key);
              }
            });
    pilot.feed().addListener(this::onDemand);
    pilot.every(TICK_MILLIS, "fetching", fetcher::tick);
    pilot.every(MEASURE_MILLIS, "prefetching", this::everySecond);
  }

  public PrefetchStatus status() {
    Health health = context.health();
    Threshold threshold = load.threshold();
    return new PrefetchStatus(
        isEnabled(),
        Choices.nameOf(activity()),
        health.get(Counter.PREFETCH_HITS),
        health.get(Counter.PREFETCHED_BYTES) - health.get(Counter.PREFETCH_HIT_BYTES),
        Units.percentOf(
            (double) health.get(Counter.PREFETCH_HITS), (double) health.get(Counter.PREFETCHES)),
        threshold.forOrigin(PLAIN_ORIGIN_MILLIS),
        100 * threshold.linkUtilisation(),
        100 * threshold.proxyLoad(),
        fetcher.queued(),
        fetcher.underWay());
  }

  /** What is likely to be asked for after a page, the most probable first. */
  public List<Explanation.Prediction> predictionsFrom(String url) {
    List<Explanation.Prediction> shown = new ArrayList<>();
    if (links != null && isEnabled()) {
      for (LinkModel.Prediction prediction : links.from(url)) {
        String next = candidates.urlOf(prediction.urlHash());
        if (next != null && shown.size() < MAX_SHOWN) {
          shown.add(new Explanation.Prediction(next, prediction.probability()));
        }
      }
    }
    return shown;
  }

  private boolean isEnabled() {
    return context.get(Settings.PREFETCH_ENABLED);
  }

  private Activity activity() {
    if (!isEnabled()) {
      return Activity.OFF;
    }
    if (context.isObserving()) {
      return Activity.OBSERVING;
    }
    if (links == null || !load.isKnown()) {
      return Activity.WAITING;
    }
    return load.isBusy() ? Activity.BUSY : outcomes.isPaused() ? Activity.PAUSED : Activity.ACTIVE;
  }

  private void everySecond() {
    outcomes.expire();
    if (isEnabled() && core.pilot().squid().isReachable()) {
      load.measure();
    } else {
      load.forget();
    }
    if (isEnabled() && !loading) {
      loading = true;
      loadLinks();
    }
  }

  private void loadLinks() {
    Blend blend = context.get(Settings.PREFETCH_BLEND);
    context
        .inBackground(() -> Links.load(core.directory(), blend, context.health()))
        .whenCompleteAsync(
            (loaded, failure) -> {
              if (failure == null) {
                links = loaded;
                core.saved().accept(loaded.journal());
              } else {
                context.health().internalError("loading the link counters", failure);
              }
            },
            context.loop());
  }

  private void onDemand(ClientRequest demand) {
    outcomes.onDemand(demand);
    if (!isEnabled() || links == null) {
      return;
    }
    AccessLogLine line = demand.line();
    Threshold threshold = load.threshold();
    List<LinkModel.Prediction> predictions =
        links.observe(line, Candidates.isEligible(demand), threshold.lowest());
    if (predictions.isEmpty() || activity() != Activity.ACTIVE) {
      return;
    }
    int worker = context.workerOf(line.process());
    for (LinkModel.Prediction prediction : predictions) {
      int id = candidates.objectFor(prediction.urlHash(), worker, line);
      Fetch.Target target = candidates.targetOf(id, worker);
      if (target != null
          && prediction.probability() >= threshold.forOrigin(catalog.fetchMillis(id))
          && !outcomes.isOpen(catalog.key(id))) {
        offer(new Prefetch(catalog.key(id), target, prediction.probability(), line.timeMillis()));
      }
    }
    fetcher.pump();
  }

  private void offer(Prefetch prefetch) {
    if (fetcher.isFull()) {
      context.health().count(Counter.PREFETCHES_DROPPED);
    } else {
      fetcher.add(prefetch);
    }
  }

  private final class Prefetch implements Fetch {
    private final long key;
    private final Target target;
    private final double probability;
    private final long predictedMillis;
    private boolean begun;

    Prefetch(long key, Target target, double probability, long predictedMillis) {
      this.key = key;
      this.target = target;
      this.probability = probability;
      this.predictedMillis = predictedMillis;
    }

    @Override
    public Target target() {
      return target;
    }

    @Override
    public double priority() {
      return probability;
    }

    @Override
    public boolean isWanted() {
      return begun
          || (activity() == Activity.ACTIVE
              && context.clock().millis() - predictedMillis < MAX_AGE_MILLIS);
    }

    /** A client may have fetched it, or an operator excepted it, while it waited. */
    @Override
    public boolean begin() {
      int id = catalog.find(key);
      begun =
          candidates.targetOf(id, target.worker()) != null
              && outcomes.open(
                  id, Fetcher.siteOf(target.url()), core.pilot().squid().sum(Disk::target));
      return begun;
    }

    @Override
    public void end(Result result) {
      outcomes.onResult(key, Fetcher.siteOf(target.url()), result);
    }
  }
}
