package io.squidpilot.service.internal.control;

import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.steer.Context;
import io.squidpilot.service.internal.steer.Pilot;
import io.squidpilot.service.internal.store.CatalogFile;
import io.squidpilot.service.internal.store.OperatorSettings;
import io.squidpilot.service.internal.store.StateDirectory;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The configuration and the operator's orders in force, and the only way to change them. */
public final class SettingsManager {
  private static final Logger LOG = LoggerFactory.getLogger(SettingsManager.class);

  private final Pilot pilot;
  private final Context context;
  private final StateDirectory directory;
  private final CatalogFile catalogFile;
  private final AtomicReference<Config> config;
  private final @Nullable Path configFile;
  private OperatorSettings orders;
  private long capacity;
  private volatile Consumer<CompletionStage<?>> reloadListener = reload -> {};

  /** Changes wait for each other, so that none is lost while another is being synced. */
  private CompletableFuture<?> latestChange = CompletableFuture.completedFuture(null);

  public SettingsManager(
      Pilot pilot,
      StateDirectory directory,
      CatalogFile catalogFile,
      OperatorSettings orders,
      AtomicReference<Config> config,
      @Nullable Path configFile) {
    this.pilot = pilot;
    this.context = pilot.context();
    this.directory = directory;
    this.catalogFile = catalogFile;
    this.orders = orders;
    this.config = config;
    this.configFile = configFile;
  }

  OperatorSettings orders() {
    return orders;
  }

  Config config() {
    return context.config().get();
  }

  /** Applies the terms again if a pin has expired, or the disk and with it the budget changed. */
  public void refresh() {
    boolean expired =
        orders.pinsAt(context.seconds()).size() < context.holdings().terms().pins().size();
    if (latestChange.isDone() && (expired || latestCapacity() != capacity)) {
      inTurn(this::apply);
    }
  }

  /** Saves a change of orders, then applies it to all that is stored. */
  CompletableFuture<Void> change(String description, UnaryOperator<OperatorSettings> edit) {
    return inTurn(
        () -> {
          OperatorSettings next = edit.apply(orders);
          next.termsUnder(config(), capacity, 0);
          return context
              .inBackground(
                  () -> {
                    next.save(directory);
                    return next;
                  })
              .thenCompose(
                  saved -> {
                    orders = saved;
                    LOG.info("Operator: {}.", Printable.escape(description));
                    return apply();
                  });
        });
  }

  /** Tells of each reload as it starts, with a stage that completes when it has ended. */
  public void onReload(Consumer<CompletionStage<?>> listener) {
    reloadListener = listener;
  }

  /** Reads the configuration again. Returns the changed keys that need a restart. */
  public CompletableFuture<List<String>> reload() {
    CompletableFuture<List<String>> reload = readAgain();
    reloadListener.accept(reload);
    return reload;
  }

  private CompletableFuture<List<String>> readAgain() {
    return inTurn(
        () -> context.inBackground(() -> Config.load(configFile)).thenCompose(this::adopt));
  }

  private CompletableFuture<List<String>> adopt(Config next) {
    OperatorSettings earlier = orders;
    earlier.termsUnder(next, capacity, 0);
    return context
        .inBackground(() -> earlier.endSwitchIfOverruled(next, directory))
        .thenCompose(
            remaining -> {
              orders = remaining;
              List<String> needRestart = config().needRestart(next);
              config.set(config().withLiveKeysOf(next));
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
    long reported = pilot.squid().sum(disk -> disk.report().capacity());
    return reported > 0 ? reported : capacity;
  }

  private CompletableFuture<Void> apply() {
    capacity = latestCapacity();
    ObjectTracker holdings = context.holdings();
    holdings.setTerms(
        orders.termsUnder(config(), capacity > 0 ? capacity : Long.MAX_VALUE, context.seconds()));
    PolicySpec policy = orders.policyUnder(config());
    CompletableFuture<Void> switched =
        policy.equals(holdings.ranking().spec())
            ? CompletableFuture.completedFuture(null)
            : switchTo(policy);
    return switched.thenCompose(
        done -> context.slices().forEach(context.catalog().idCount(), holdings::review));
  }

  private CompletableFuture<Void> switchTo(PolicySpec policy) {
    ObjectTracker holdings = context.holdings();
    long[] ranked = holdings.rankedByAge();
    return context
        .inBackground(() -> ObjectTracker.oldestFirst(ranked))
        .thenCompose(
            ids -> {
              holdings.switchTo(policy);
              catalogFile.onPolicySwitch();
              // Until the new policy knows every object, its victims would be the wrong ones.
              pilot.evictor().hold(true);
              return context.slices().forEach(ids.length, i -> holdings.review(ids[i]));
            })
        .whenComplete((done, failure) -> pilot.evictor().hold(false));
  }
}
