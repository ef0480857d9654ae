package io.squidpilot.service.internal.settings;

import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.disk.SquidPoller;
import io.squidpilot.service.internal.evict.Evictor;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.store.CatalogFile;
import io.squidpilot.service.internal.store.StateDirectory;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The configuration and what operators have entered, and the only way to change them. */
public final class SettingsManager {
  private static final Logger LOG = LoggerFactory.getLogger(SettingsManager.class);

  private final CatalogFile catalogFile;
  private final StateDirectory directory;
  private final @Nullable Path configFile;
  private final Consumer<CompletionStage<?>> reloadListener;
  private final ObjectTracker objects;
  private final Evictor evictor;
  private final SquidPoller squid;
  private final LiveConfig config;
  private final Scheduler scheduler;

  private OperatorSettings entered;
  private long capacity;

  /** Changes wait for each other, so that none is lost while another is being synced. */
  private CompletableFuture<?> latestChange = CompletableFuture.completedFuture(null);

  public SettingsManager(
      CatalogFile catalogFile,
      OperatorSettings entered,
      StateDirectory directory,
      @Nullable Path configFile,
      Consumer<CompletionStage<?>> reloadListener,
      Evictor evictor,
      SquidPoller squid,
      LiveConfig config,
      Scheduler scheduler) {
    this.catalogFile = catalogFile;
    this.directory = directory;
    this.configFile = configFile;
    this.reloadListener = reloadListener;
    this.evictor = evictor;
    this.squid = squid;
    this.config = config;
    this.scheduler = scheduler;
    this.objects = catalogFile.objects();
    this.entered = entered;
  }

  public OperatorSettings entered() {
    return entered;
  }

  public Config config() {
    return config.current();
  }

  /** Applies the rules again if a pin has expired, or the disk and with it the budget changed. */
  public CompletableFuture<Void> refresh() {
    boolean expired = entered.pinsAt(scheduler.seconds()).size() < objects.rules().pins().size();
    return latestChange.isDone() && (expired || latestCapacity() != capacity)
        ? inTurn(this::apply)
        : CompletableFuture.completedFuture(null);
  }

  /** Saves a change, then applies it to all that is stored. */
  public CompletableFuture<Void> change(String description, UnaryOperator<OperatorSettings> edit) {
    return inTurn(
        () -> {
          OperatorSettings next = edit.apply(entered);
          next.rulesUnder(config.current(), capacity, 0);
          return scheduler
              .inBackground(
                  () -> {
                    next.save(directory);
                    return next;
                  })
              .thenCompose(
                  saved -> {
                    entered = saved;
                    LOG.info("Operator: {}.", Printable.escape(description));
                    return apply();
                  });
        });
  }

  /** Reads the configuration again. Returns the changed keys that need a restart. */
  public CompletableFuture<List<String>> reload() {
    CompletableFuture<List<String>> reload = readAgain();
    reloadListener.accept(reload);
    return reload;
  }

  private CompletableFuture<List<String>> readAgain() {
    return inTurn(
        () -> scheduler.inBackground(() -> Config.load(configFile)).thenCompose(this::adopt));
  }

  private CompletableFuture<List<String>> adopt(Config next) {
    OperatorSettings earlier = entered;
    earlier.rulesUnder(next, capacity, 0);
    return scheduler
        .inBackground(() -> earlier.endSwitchIfOverruled(next, directory))
        .thenCompose(
            remaining -> {
              entered = remaining;
              List<String> needRestart = config.current().needRestart(next);
              config.adopt(next);
              LOG.info(
                  "Operator: reloaded the configuration.{}",
                  needRestart.isEmpty()
                      ? ""
                      : " These need a restart: " + String.join(", ", needRestart));
              return apply().thenApply(done -> needRestart);
            });
  }

  private <T> CompletableFuture<T> inTurn(Supplier<CompletableFuture<T>> change) {
    CompletableFuture<T> result =
        latestChange.handle((done, failure) -> true).thenCompose(ready -> change.get());
    latestChange = result;
    return result;
  }

  /** What Squid reports now or, while it reports none, the capacity last applied. */
  private long latestCapacity() {
    long reported = squid.sum(disk -> disk.report().capacity());
    return reported > 0 ? reported : capacity;
  }

  private CompletableFuture<Void> apply() {
    capacity = latestCapacity();

    objects.setRules(
        entered.rulesUnder(
            config.current(), capacity > 0 ? capacity : Long.MAX_VALUE, scheduler.seconds()));
    PolicySpec policy = entered.policyUnder(config.current());
    CompletableFuture<Void> switched =
        policy.equals(objects.ranking().spec())
            ? CompletableFuture.completedFuture(null)
            : switchTo(policy);
    return switched.thenCompose(
        done -> scheduler.forEach(objects.catalog().idCount(), evictor::review));
  }

  private CompletableFuture<Void> switchTo(PolicySpec policy) {

    long[] ranked = objects.rankedByAge();
    return scheduler
        .inBackground(() -> ObjectTracker.oldestFirst(ranked))
        .thenCompose(
            ids -> {
              objects.ranking().replace(policy);
              catalogFile.onPolicySwitch();

              return scheduler.forEach(ids.length, i -> objects.review(ids[i]));
            })
        .thenCompose(
            done -> scheduler.forEach(objects.catalog().idCount(), objects.ranking()::inherit))
        .thenRun(objects.ranking()::endSwitch);
  }
}
