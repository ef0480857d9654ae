package io.squidpilot.service.internal.learning;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.classifier.Model;
import io.squidpilot.engine.classifier.ModelUser;
import io.squidpilot.service.admin.LearningStatus;
import io.squidpilot.service.health.Problem;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.Scheduler;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** The operator's classifier model. */
final class ModelFile extends ReloadableFile<Model> {
  private static final long MAX_AGE = (1L << Integer.SIZE) - 1;

  private SavedCopy.@Nullable Loaded<Model> loaded;

  ModelFile(
      SavedCopy copy, Executor worker, ObjectTracker objects, Scheduler scheduler, Health health) {
    super(copy, Problem.MODEL_LOST, worker, objects, scheduler, health);
  }

  @Override
  Model read(Path copy, boolean isNew) {
    return Model.read(copy);
  }

  @Override
  void install(SavedCopy.@Nullable Loaded<Model> next) {
    loaded = next;
    ranking().use(next == null ? null : next.content());
  }

  @Override
  CompletableFuture<Void> rerank() {
    if (!isInUse()) {
      return CompletableFuture.completedFuture(null);
    }
    Cache cache = ranking().cache();
    long now = cache.now();
    LongStream.Builder byAge = LongStream.builder();
    return scheduler
        .forEach(
            objects.catalog().idCount(),
            id -> {
              if (cache == ranking().cache() && cache.holds(id)) {
                long age = Math.max(0, Math.min(now - cache.lastRequest(id), MAX_AGE));
                byAge.add((MAX_AGE - age) << (Integer.SIZE - 1) | id);
              }
            })
        .thenCompose(
            done ->
                scheduler.inBackground(() -> ObjectTracker.oldestFirst(byAge.build().toArray())))
        .thenCompose(ids -> scheduler.forEach(ids.length, i -> ranking().reclassify(ids[i])));
  }

  LearningStatus.@Nullable Model status() {
    return loaded == null
        ? null
        : new LearningStatus.Model(
            loaded.receipt().file(),
            loaded.content().origin(),
            secondsSince(loaded.receipt()),
            isInUse());
  }

  private boolean isInUse() {
    return ranking().cache().policy() instanceof ModelUser;
  }
}
