package io.squidpilot.service.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.squidpilot.engine.prefetch.PrefetchLedger;
import io.squidpilot.service.admin.Activity;
import io.squidpilot.service.admin.Explanation;
import io.squidpilot.service.admin.Listed;
import io.squidpilot.service.admin.Misses;
import io.squidpilot.service.admin.PolicyInForce;
import io.squidpilot.service.admin.Purge;
import io.squidpilot.service.admin.Reloaded;
import io.squidpilot.service.admin.RuleList;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.admin.Tuning;
import io.squidpilot.service.admin.Upload;
import io.squidpilot.service.admin.Usage;
import io.squidpilot.service.admin.Warmed;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.admin.AdminRoutes;
import io.squidpilot.service.internal.admit.Admission;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.Ranking;
import io.squidpilot.service.internal.commands.ActivityReporter;
import io.squidpilot.service.internal.commands.Explainer;
import io.squidpilot.service.internal.commands.Inspector;
import io.squidpilot.service.internal.commands.PolicySwitch;
import io.squidpilot.service.internal.commands.Purger;
import io.squidpilot.service.internal.commands.RuleEditor;
import io.squidpilot.service.internal.commands.StatusReporter;
import io.squidpilot.service.internal.disk.SizeEstimator;
import io.squidpilot.service.internal.disk.SpaceReservations;
import io.squidpilot.service.internal.disk.SquidPoller;
import io.squidpilot.service.internal.evict.Evictor;
import io.squidpilot.service.internal.evict.Outages;
import io.squidpilot.service.internal.evict.Removals;
import io.squidpilot.service.internal.evict.Remover;
import io.squidpilot.service.internal.gateway.SquidGateway;
import io.squidpilot.service.internal.ingest.AccessLogTracker;
import io.squidpilot.service.internal.ingest.Observers;
import io.squidpilot.service.internal.ingest.StoreLogCopy;
import io.squidpilot.service.internal.ingest.StoreLogTracker;
import io.squidpilot.service.internal.learning.LearningFiles;
import io.squidpilot.service.internal.prefetch.Fetcher;
import io.squidpilot.service.internal.prefetch.Links;
import io.squidpilot.service.internal.prefetch.PrefetchTracker;
import io.squidpilot.service.internal.prefetch.Prefetcher;
import io.squidpilot.service.internal.prefetch.Warmer;
import io.squidpilot.service.internal.reconcile.Prober;
import io.squidpilot.service.internal.reconcile.PurgeRepeater;
import io.squidpilot.service.internal.reconcile.Reconciler;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.settings.OperatorSettings;
import io.squidpilot.service.internal.settings.SettingsManager;
import io.squidpilot.service.internal.shadow.Shadows;
import io.squidpilot.service.internal.squid.AccessLogLine;
import io.squidpilot.service.internal.store.CatalogFile;
import io.squidpilot.service.internal.store.Journals;
import io.squidpilot.service.internal.store.StateDirectory;
import io.squidpilot.service.internal.tune.ChangeWatcher;
import io.squidpilot.service.internal.tune.Tuner;
import io.squidpilot.service.internal.web.Dashboard;
import io.squidpilot.service.internal.web.Routes;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one place where the parts are wired. It opens no socket: what it knows comes in through its
 * fields and methods, and what it does goes out through the gateway. Once built, it belongs to the
 * event loop.
 */
final class Service {
  private static final Logger LOG = LoggerFactory.getLogger(Service.class);
  private static final long SECOND = 1000;

  /**
   * What the service needs of the process around it.
   *
   * @param connections counts the open connections of the port that a setting names
   * @param onReload hears of each reload as it starts, with a stage that completes when it has
   *     ended
   */
  record Host(
      @Nullable Path configFile,
      StateDirectory directory,
      Journals journals,
      ToIntFunction<String> connections,
      Consumer<CompletionStage<?>> onReload) {}

  final Admission admission;
  final Consumer<AccessLogLine> accessLog;
  final StoreLogTracker storeLog;
  final SettingsManager settings;
  final StatusReporter status;
  final AdminRoutes commands = new AdminRoutes();
  final Routes web;
  final Observers observers;

  private final SquidGateway gateway;
  private final LiveConfig config;
  private final Scheduler scheduler;
  private final Health health;
  private final List<Runnable> atStart = new ArrayList<>();
  private final ObjectTracker objects;
  private final SquidPoller squid;
  private final SizeEstimator sizes;
  private final SpaceReservations reservations;
  private final Outages outages = new Outages();
  private final Removals removals;
  private final Remover remover;
  private final Evictor evictor;
  private final Reconciler reconciler;

  /** Loads the saved state, which is slow. Starts nothing. */
  Service(Host host, SquidGateway gateway, LiveConfig config, Scheduler scheduler, Health health) {
    this.gateway = gateway;
    this.config = config;
    this.scheduler = scheduler;
    this.health = health;
    observers = new Observers(health);

    var directory = host.directory();
    var entered =
        OperatorSettings.load(directory).endSwitchIfOverruled(config.current(), directory);
    var ledger =
        new PrefetchLedger(
            config.get(Settings.PREFETCH_MAX_WASTE), config.get(Settings.PREFETCH_PATIENCE));
    var saved = CatalogFile.load(host.journals(), () -> emptyCatalog(entered, ledger), health);
    objects = saved.objects();
    every(SECOND, "saving", host.journals()::flush);
    every(SECOND, "logging repeated messages", health::logRepeats);

    squid = new SquidPoller(gateway, objects.catalog(), config, scheduler, health);
    sizes = new SizeEstimator(objects.catalog(), squid, config);
    reservations = new SpaceReservations(squid, scheduler);

    removals = new Removals(config, scheduler, health);
    remover = new Remover(gateway, squid, config);
    evictor = new Evictor(objects, squid, outages, removals, remover, config, scheduler, health);
    var prober = new Prober(objects, gateway, scheduler, health);
    reconciler = new Reconciler(objects, squid, sizes, prober, gateway, scheduler, health);
    steer(prober);
    admission =
        observers.add(
            new Admission(objects, sizes, reservations, evictor, squid, config, scheduler, health));

    settings =
        new SettingsManager(
            saved,
            entered,
            directory,
            host.configFile(),
            host.onReload(),
            evictor,
            squid,
            config,
            scheduler);
    every(
        SECOND, "applying the rules", () -> health.watch("applying the rules", settings.refresh()));

    var learning = learningFiles(directory);
    var prefetcher = prefetching(host, ledger);
    var shadows = shadows();
    status =
        new StatusReporter(
            objects,
            squid,
            outages,
            reconciler,
            host.connections(),
            learning,
            prefetcher,
            shadows,
            config,
            scheduler,
            health);
    var purger = new Purger(objects, evictor, squid, remover, gateway, config, scheduler, health);
    web = operatorCommands(prefetcher, purger);

    accessLog = tuner(directory, shadows, purger).inFrontOf(accessLogTracker()::accept);
    storeLog = storeLogTracker();
  }

  /** Begins to watch and steer. */
  void start() {
    LOG.info(
        "Starting with policy {} and {} objects in the catalog.",
        objects.ranking().spec(),
        objects.catalog().countOnDisk());
    atStart.forEach(Runnable::run);
  }

  private ObjectTracker emptyCatalog(OperatorSettings entered, PrefetchLedger ledger) {
    var catalog = new Catalog();
    var ranking =
        new Ranking(catalog, entered.policyUnder(config.current()), scheduler.background());
    var rules = entered.rulesUnder(config.current(), Long.MAX_VALUE, scheduler.seconds());
    return new ObjectTracker(catalog, ranking, rules, ledger::isOpen, health, scheduler);
  }

  private void steer(Prober prober) {
    var loop =
        new ControlLoop(
            objects, squid, reservations, evictor, reconciler, prober, config, scheduler, health);
    atStart.add(loop::start);
    every(SECOND / 10, "steering", loop::tick);
    every(SECOND, "checking who evicts", removals::check);
    var repeater = new PurgeRepeater(objects.catalog(), squid, evictor, scheduler, health);
    every(SECOND, "repeating purges", repeater::tick);
  }

  private LearningFiles learningFiles(StateDirectory directory) {
    var files = observers.add(new LearningFiles(directory, objects, config, scheduler, health));
    atStart.add(() -> health.watch("restoring the table and the model", files.restore()));
    every(SECOND, "expiring and renewing tables", files::tick);
    commands
        .answer(Upload.SEND, files::receive)
        .answer(Upload.LOAD, files::load)
        .answer(Upload.UNLOAD, files::unload);
    return files;
  }

  private Prefetcher prefetching(Host host, PrefetchLedger ledger) {
    var fetcher = new Fetcher(gateway, config, scheduler);
    every(SECOND / 10, "fetching", fetcher::tick);

    var warmer = observers.add(new Warmer(objects, fetcher, squid, config, scheduler, health));
    every(SECOND / 20, "warming", warmer::tick);
    commands.stream(Warmed.WARM, warmer::warm);

    var tracker = new PrefetchTracker(ledger, objects, scheduler, health);
    var blend = config.get(Settings.PREFETCH_BLEND);
    Supplier<Links> links = () -> Links.load(host.directory(), host.journals(), blend);
    var prefetcher =
        new Prefetcher(objects, tracker, fetcher, links, squid, gateway, config, scheduler, health);
    atStart.add(tracker::writeOffLeftovers);
    every(SECOND, "prefetching", prefetcher::tick);
    return observers.add(prefetcher);
  }

  private Shadows shadows() {
    var shadows = observers.add(new Shadows(objects, squid, reconciler, scheduler, health));
    every(SECOND / 5, "starting the shadow caches", shadows::check);
    every(Shadows.LOAD_MILLIS, "thinning the shadow caches", shadows::limitLoad);
    return shadows;
  }

  private Tuner tuner(StateDirectory directory, Shadows shadows, Purger purger) {
    var watcher =
        new ChangeWatcher(
            directory, choice -> purger.run(choice, row -> {}), gateway, config, scheduler, health);
    objects.setAliases(watcher::aliasOf);
    var tuner =
        new Tuner(watcher, objects::rules, squid, gateway, shadows::status, config, scheduler);
    every(5 * SECOND, "watching tune's changes", watcher::tick);
    commands
        .answer(Tuning.STUDY, tuner::study)
        .answer(Tuning.TRACK, watcher::track)
        .answer(Tuning.GREETING, nothing -> completedFuture(watcher.greeting()));
    return tuner;
  }

  /** Adds what the CLI asks about the catalog, and returns the web port's view of the same. */
  private Routes operatorCommands(Prefetcher prefetcher, Purger purger) {
    var activity = observers.add(new ActivityReporter(status, evictor, scheduler));
    var inspector = new Inspector(objects, config, scheduler);
    var explainer = new Explainer(objects, prefetcher::predictionsFrom, gateway, config, scheduler);
    var rules = new RuleEditor(objects, settings, scheduler);
    commands
        .answer(Status.GET, nothing -> completedFuture(status.get()))
        .answer(Activity.GET, nothing -> completedFuture(activity.report()))
        .stream(Listed.LIST, inspector::list)
        .stream(
            Usage.DU,
            (query, answer) -> inspector.usage(query).thenAccept(rows -> rows.forEach(answer::row)))
        .answer(Misses.GET, inspector::misses)
        .answer(Explanation.WHY, question -> explainer.explain(question.url()))
        .answer(Purge.PLAN, purger::plan)
        .stream(Purge.RUN, purger::run)
        .answer(RuleList.PINS, rules::editPins)
        .answer(RuleList.EXCEPTIONS, rules::editExceptions)
        .answer(PolicyInForce.SWITCH, new PolicySwitch(objects.ranking(), settings)::apply)
        .answer(Reloaded.RELOAD, nothing -> settings.reload().thenApply(Reloaded::new));

    var dashboard =
        new Dashboard(status, inspector, explainer, evictor, objects.catalog(), scheduler);
    every(Dashboard.HISTORY_MILLIS, "recording the dashboard's history", dashboard::recordHistory);
    return new Routes(status, dashboard);
  }

  private AccessLogTracker accessLogTracker() {
    return new AccessLogTracker(
        objects,
        squid,
        sizes,
        reservations,
        outages,
        removals,
        evictor,
        observers,
        config,
        scheduler,
        health);
  }

  private StoreLogTracker storeLogTracker() {
    var copy = config.get(Settings.STORE_LOG_COPY).map(file -> new StoreLogCopy(file, health));
    copy.ifPresent(log -> every(SECOND, "copying the store log", () -> log.flush(scheduler)));
    Consumer<String> copier = line -> copy.ifPresent(log -> log.add(line));
    var tracker =
        new StoreLogTracker(
            objects,
            squid,
            sizes,
            reservations,
            removals,
            evictor,
            reconciler,
            copier,
            config,
            scheduler,
            health);
    every(SECOND / 10, "ranking late arrivals", tracker::settleOverdue);
    return tracker;
  }

  private void every(long millis, String activity, Runnable task) {
    atStart.add(() -> scheduler.every(millis, activity, task));
  }
}
