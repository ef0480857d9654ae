package io.squidpilot.service.internal.tune;

import io.squidpilot.engine.tune.Analysis;
import io.squidpilot.engine.tune.Bodies;
import io.squidpilot.engine.tune.ResourceTable;
import io.squidpilot.engine.tune.Sighting;
import io.squidpilot.engine.tune.TuneFinding;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.admin.ShadowStatus;
import io.squidpilot.service.admin.Tuning;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.disk.SquidPoller;
import io.squidpilot.service.internal.events.OwnFetch;
import io.squidpilot.service.internal.gateway.SquidGateway;
import io.squidpilot.service.internal.rules.ActiveRules;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.squid.AccessLogLine;
import io.squidpilot.service.internal.squid.Checks;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Remembers the traffic, and studies it when asked. It fetches nothing until then. */
public final class Tuner {
  private static final String DENIED =
      "Squid's access rules keep this machine from reading some bodies, so they could not be"
          + " compared. Put 'http_access allow localhost' above the rule that denies it or asks"
          + " for a password, at least while you run tune.";

  private final ResourceTable traffic = new ResourceTable(ResourceTable.DEFAULT_BYTES);
  private final ChangeWatcher watcher;
  private final Supplier<ActiveRules> rules;
  private final SquidPoller squid;
  private final SquidGateway gateway;
  private final Supplier<ShadowStatus> shadows;
  private final LiveConfig config;
  private final Scheduler scheduler;
  private final Executor studies;

  /** Belongs to the thread of the studies. */
  private final SquidBodies.Memory memory = new SquidBodies.Memory();

  public Tuner(
      ChangeWatcher watcher,
      Supplier<ActiveRules> rules,
      SquidPoller squid,
      SquidGateway gateway,
      Supplier<ShadowStatus> shadows,
      LiveConfig config,
      Scheduler scheduler) {
    this.watcher = watcher;
    this.rules = rules;
    this.squid = squid;
    this.gateway = gateway;
    this.shadows = shadows;
    this.config = config;
    this.scheduler = scheduler;
    this.studies = scheduler.newThread("tune");
  }

  /** Reads each line of the feed and passes it on, unless it is of a check, which is no traffic. */
  public Consumer<AccessLogLine> inFrontOf(Consumer<AccessLogLine> rest) {
    return line -> {
      String marker = line.prefetchMarker();
      if (Checks.Source.isMarker(marker) && isThisMachine(line.client())) {
        watcher.onCheck(line);
        return;
      }
      rest.accept(line); // First, so that a fault here does not reach the policy.
      if (OwnFetch.markedBy(marker) == null) {
        onTraffic(line);
      }
    };
  }

  private void onTraffic(AccessLogLine line) {
    // Most lines are hits on URLs that never cost anything, and need not be read further.
    if (line.isHit()
        && watcher.isIdle()
        && traffic.addUnknownHit(line.url(), line.contentLength())) {
      return;
    }
    Sighting seen = Sightings.of(line);
    if (seen == null) {
      if (line.isRenamed()) {
        watcher.onRefusal(line);
      }
    } else if (isLeftToUs(line, seen.url())) {
      boolean fetchedBefore = !isExcepted(line, seen) && traffic.add(seen);
      if (!watcher.isIdle()) {
        watcher.onRequest(line, seen, fetchedBefore, traffic.wasAborted(seen.url()));
      }
    }
  }

  public CompletionStage<Tuning> study(Tuning.Question question) {
    ResourceTable.Snapshot snapshot = traffic.snapshot();
    Analysis.Store store = store(question, snapshot);
    Analysis.History history = watcher.history();
    List<Tuning.Effect> effects = watcher.effects();

    long fetchLimit =
        config.isObserving() ? Math.min(0, question.fetchLimit()) : question.fetchLimit();
    return scheduler.inBackground(
        () -> {
          SquidBodies bodies = new SquidBodies(gateway, memory, fetchLimit);
          List<TuneFinding> findings =
              Analysis.of(snapshot, store, history, fetchLimit < 0 ? Bodies.NONE : bodies);
          return new Tuning(
              snapshot.requests(),
              snapshot.originBytes(),
              bodies.fetchedBytes(),
              findings,
              effects,
              bodies.wasDenied() ? List.of(DENIED) : List.of());
        },
        studies);
  }

  private Analysis.Store store(Tuning.Question question, ResourceTable.Snapshot snapshot) {
    long stated =
        question.objectLimit() > 0 ? question.objectLimit() : config.get(Settings.MAX_OBJECT_SIZE);
    long disk = squid.disks().stream().mapToLong(each -> each.report().capacity()).max().orElse(0);
    return new Analysis.Store(
        stated > 0 ? stated : Math.max(Analysis.Store.DEFAULT_OBJECT_LIMIT, snapshot.largestHit()),
        disk > 0 || squid.isReachable() ? disk : Analysis.Store.UNKNOWN_DISK,
        gainOfShadow(2) - gainOfShadow(1));
  }

  private long gainOfShadow(double diskFactor) {
    return shadows.get().sizes().stream()
        .filter(shadow -> shadow.diskFactor() == diskFactor)
        .mapToLong(ShadowStatus.Shadow::extraHitBytes)
        .findFirst()
        .orElse(0);
  }

  private boolean isExcepted(AccessLogLine line, Sighting seen) {
    return !rules.get().exceptions().rules().isEmpty()
        && rules.get().exceptionFor(line.name().withClientUrl(seen.url()), seen.reply().length())
            != null;
  }

  /** Not Squid's own pages, nor what a helper of the operator's has given another name. */
  private static boolean isLeftToUs(AccessLogLine line, String url) {
    return !url.contains("/squid-internal-")
        && (!line.isRenamed() || Urls.authority(line.storeUrl()).endsWith(Checks.DOMAIN));
  }

  private boolean isThisMachine(String client) {
    return client.equals("127.0.0.1")
        || client.equals("::1")
        || client.equals(config.get(Settings.PROXY).getAddress().getHostAddress());
  }
}
