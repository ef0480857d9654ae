package io.squidpilot.service.internal.learning;

import io.squidpilot.engine.cache.Learning;
import io.squidpilot.service.admin.LearningStatus;
import io.squidpilot.service.admin.Operation;
import io.squidpilot.service.admin.Upload;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.Ranking;
import io.squidpilot.service.internal.events.ClientRequest;
import io.squidpilot.service.internal.events.RequestObserver;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.store.StateDirectory;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** Serves the operator's table and model, and tells how they and the policy's own forecast do. */
public final class LearningFiles implements RequestObserver {
  private final Ranking ranking;
  private final Scheduler scheduler;
  private final TableFile table;
  private final ModelFile model;
  private final TableRenewal renewal;

  public LearningFiles(
      StateDirectory directory,
      ObjectTracker objects,
      LiveConfig config,
      Scheduler scheduler,
      Health health) {
    Executor worker = scheduler.newThread("learning");
    this.ranking = objects.ranking();
    this.scheduler = scheduler;
    this.table =
        new TableFile(
            new SavedCopy(directory, Upload.Kind.TABLE), worker, objects, scheduler, health);
    this.model =
        new ModelFile(
            new SavedCopy(directory, Upload.Kind.MODEL), worker, objects, scheduler, health);
    this.renewal = new TableRenewal(objects, worker, config, scheduler, health);
  }

  /** Takes up what an earlier run kept. */
  public CompletableFuture<Void> restore() {
    // The catalog may have been saved before the table had reached every object.
    return CompletableFuture.allOf(
        model.restore(), table.restore().thenCompose(done -> table.rerank()));
  }

  /** Withdraws the operator's table, and renews the mined one, when their time has come. */
  public void tick() {
    table.expire();
    renewal.tick();
  }

  @Override
  public void onRequest(ClientRequest request) {
    table.count(request);
    renewal.count(request);
  }

  public CompletableFuture<Operation.Nothing> receive(Upload.Part part) {
    return fileOf(part.kind()).receive(part);
  }

  public CompletableFuture<LearningStatus> load(Upload.Whole whole) {
    return fileOf(whole.kind()).load(whole).thenApply(done -> status());
  }

  public CompletableFuture<LearningStatus> unload(Upload.Kind kind) {
    return fileOf(kind).unload().thenApply(done -> status());
  }

  public LearningStatus status() {
    Optional<Learning> learning = ranking.cache().policy().learning();
    return new LearningStatus(
        table.status(),
        model.status(),
        learning.map(state -> LearningStatus.Learner.of(state, scheduler.millis())).orElse(null),
        renewal.status());
  }

  private ReloadableFile<?> fileOf(Upload.Kind kind) {
    return kind == Upload.Kind.TABLE ? table : model;
  }
}
