package io.squidpilot.service.internal.prefetch;

import io.squidpilot.engine.prefetch.LinkModel;
import io.squidpilot.engine.prefetch.Threshold;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.url.Secrets;
import io.squidpilot.service.admin.Explanation;
import io.squidpilot.service.admin.PrefetchStatus;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.disk.Disk;
import io.squidpilot.service.internal.disk.SquidPoller;
import io.squidpilot.service.internal.events.ClientRequest;
import io.squidpilot.service.internal.events.OwnFetch;
import io.squidpilot.service.internal.events.RequestObserver;
import io.squidpilot.service.internal.gateway.Fetch;
import io.squidpilot.service.internal.gateway.SquidGateway;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.squid.AccessLogLine;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Turns requests into prefetches. Belongs to the event loop. */
public final class Prefetcher implements RequestObserver {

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

  private final PrefetchTracker tracker;
  private final Fetcher fetcher;
  private final Supplier<Links> savedLinks;
  private final SquidPoller squid;
  private final LiveConfig config;
  private final Scheduler scheduler;
  private final Health health;
  private final Catalog catalog;
  private final LoadMonitor load;
  private final Candidates candidates;

  /** Loaded when prefetching is first turned on, so that it costs nothing otherwise. */
  private @Nullable Links links;

  private boolean askedForLinks;

  public Prefetcher(
      ObjectTracker objects,
      PrefetchTracker tracker,
      Fetcher fetcher,
      Supplier<Links> savedLinks,
      SquidPoller squid,
      SquidGateway gateway,
      LiveConfig config,
      Scheduler scheduler,
      Health health) {
    this.tracker = tracker;
    this.fetcher = fetcher;
    this.savedLinks = savedLinks;
    this.squid = squid;
    this.config = config;
    this.scheduler = scheduler;
    this.health = health;
    this.catalog = objects.catalog();
    this.load = new LoadMonitor(gateway, config, scheduler, health);
    this.candidates = new Candidates(objects, config);
  }

  public PrefetchStatus status() {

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
          shown.add(new Explanation.Prediction(Secrets.redact(next), prediction.probability()));
        }
      }
    }
    return shown;
  }

  private boolean isEnabled() {
    return config.get(Settings.PREFETCH_ENABLED);
  }

  private Activity activity() {
    if (!isEnabled()) {
      return Activity.OFF;
    }
    if (config.isObserving()) {
      return Activity.OBSERVING;
    }
    if (links == null || !load.isKnown()) {
      return Activity.WAITING;
    }
    return load.isBusy() ? Activity.BUSY : tracker.isPaused() ? Activity.PAUSED : Activity.ACTIVE;
  }

  /** Call once a second. */
  public void tick() {
    tracker.expire();
    if (isEnabled() && squid.isReachable()) {
      load.measure();
    } else {
      load.forget();
    }
    if (isEnabled() && !askedForLinks) {
      askedForLinks = true;
      health.watch(
          "loading the link counters",
          scheduler.inBackground(savedLinks).thenAccept(loaded -> links = loaded));
    }
  }

  @Override
  public void onOwnFetch(OwnFetch kind, AccessLogLine line, long key) {
    if (kind == OwnFetch.PREFETCH) {
      tracker.onLogged(line, key);
    }
  }

  @Override
  public void onRequest(ClientRequest request) {
    tracker.onRequest(request);
    if (!isEnabled() || links == null) {
      return;
    }
    AccessLogLine line = request.line();
    Threshold threshold = load.threshold();
    List<LinkModel.Prediction> predictions =
        links.observe(line, Candidates.isEligible(request), threshold.lowest());
    if (predictions.isEmpty() || activity() != Activity.ACTIVE) {
      return;
    }
    int worker = config.workerOf(line.process());
    for (LinkModel.Prediction prediction : predictions) {
      int id = candidates.objectFor(prediction.urlHash(), worker, line);
      Fetch target = candidates.targetOf(id, worker);
      if (target != null
          && prediction.probability() >= threshold.forOrigin(catalog.fetchMillis(id))
          && !tracker.isOpen(catalog.key(id))) {
        offer(new Prefetch(catalog.key(id), target, prediction.probability(), line.timeMillis()));
      }
    }
    fetcher.pump();
  }

  private void offer(Prefetch prefetch) {
    if (fetcher.isFull()) {
      health.count(Counter.PREFETCHES_DROPPED);
    } else {
      fetcher.add(prefetch);
    }
  }

  private final class Prefetch implements FetchJob {
    private final long key;
    private final Fetch target;
    private final double probability;
    private final long predictedMillis;
    private boolean begun;

    Prefetch(long key, Fetch target, double probability, long predictedMillis) {
      this.key = key;
      this.target = target;
      this.probability = probability;
      this.predictedMillis = predictedMillis;
    }

    @Override
    public Fetch target() {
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
              && scheduler.millis() - predictedMillis < MAX_AGE_MILLIS);
    }

    /** A client may have fetched it, or an operator excepted it, while it waited. */
    @Override
    public boolean begin() {
      int id = catalog.find(key);
      begun =
          candidates.targetOf(id, target.worker()) != null
              && tracker.open(id, Fetcher.siteOf(target.url()), squid.sum(Disk::target));
      return begun;
    }

    @Override
    public void end(Fetch.Result result) {
      tracker.onResult(key, Fetcher.siteOf(target.url()), result);
    }
  }
}
