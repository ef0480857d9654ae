package io.squidpilot.service.internal.learning;

import static java.util.Objects.requireNonNullElse;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.service.admin.Operation;
import io.squidpilot.service.admin.Upload;
import io.squidpilot.service.health.Problem;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.Ranking;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.Scheduler;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The place of the operator's table or model. Files are received, read and synced on a worker
 * thread, one after the other, and the result is put in force on the event loop in one step.
 */
abstract class ReloadableFile<T> {
  private static final Logger LOG = LoggerFactory.getLogger(ReloadableFile.class);

  final ObjectTracker objects;
  final Scheduler scheduler;
  final Health health;
  final Executor worker;
  private final SavedCopy file;
  private final String name;
  private final Problem lost;

  ReloadableFile(
      SavedCopy file,
      Problem lost,
      Executor worker,
      ObjectTracker objects,
      Scheduler scheduler,
      Health health) {
    this.file = file;
    this.name = file.name();
    this.lost = lost;
    this.worker = worker;
    this.objects = objects;
    this.scheduler = scheduler;
    this.health = health;
  }

  /** Reads a copy on the worker thread, or throws {@link BadInputException}. */
  abstract T read(Path copy, boolean isNew);

  /** Lets go of what was read and will not be put in force. */
  void release(T content) {}

  /** Puts a file, or none, in force. */
  abstract void install(SavedCopy.@Nullable Loaded<T> loaded);

  /** Ranks the stored objects by what is in force. */
  abstract CompletableFuture<Void> rerank();

  /** Takes up what an earlier run kept. Damage is reported, and the service does without. */
  final CompletableFuture<Void> restore() {
    return onWorker(() -> file.restore(copy -> read(copy, false)))
        .exceptionally(
            failure -> {
              health.raise(
                  lost,
                  "The saved %s is not in use: %s Run 'squidpilot %s reload FILE', or '%s unload'."
                      .formatted(
                          name,
                          Printable.escape(
                              String.valueOf(
                                  requireNonNullElse(failure.getCause(), failure).getMessage())),
                          name,
                          name));
              return Optional.empty();
            })
        .thenAccept(loaded -> install(loaded.orElse(null)));
  }

  final CompletableFuture<Operation.Nothing> receive(Upload.Part part) {
    return onWorker(
        () -> {
          file.receive(part);
          return new Operation.Nothing();
        });
  }

  final CompletableFuture<Void> load(Upload.Whole whole) {
    return onWorker(() -> accept(whole))
        .thenCompose(
            loaded -> replace(loaded, "loaded the " + name + " " + Printable.escape(whole.file())));
  }

  final CompletableFuture<Void> unload() {
    return onWorker(
            () -> {
              file.discard();
              return new Operation.Nothing();
            })
        .thenCompose(done -> replace(null, "unloaded the " + name));
  }

  final Ranking ranking() {
    return objects.ranking();
  }

  final long secondsSince(SavedCopy.Receipt receipt) {
    return Math.max(0, scheduler.millis() - receipt.loadedMillis()) / 1000;
  }

  private SavedCopy.Loaded<T> accept(Upload.Whole whole) {
    T content = file.check(whole, copy -> read(copy, true));
    try {
      return new SavedCopy.Loaded<>(file.keep(whole.file(), scheduler.millis()), content);
    } catch (BadInputException e) {
      release(content);
      throw e;
    }
  }

  private CompletableFuture<Void> replace(
      SavedCopy.@Nullable Loaded<T> loaded, String description) {
    install(loaded);
    health.clear(lost);
    LOG.info("Operator: {}.", description);
    return rerank();
  }

  /** The result completes on the event loop. */
  private <R> CompletableFuture<R> onWorker(Supplier<R> work) {
    return scheduler.inBackground(work, worker);
  }
}
