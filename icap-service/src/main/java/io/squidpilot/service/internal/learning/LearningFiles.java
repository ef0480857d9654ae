package io.squidpilot.service.internal.learning;

import io.netty.util.concurrent.DefaultThreadFactory;
import io.squidpilot.engine.cache.Learning;
import io.squidpilot.service.admin.LearningStatus;
import io.squidpilot.service.admin.Upload;
import io.squidpilot.service.internal.control.Core;
import io.squidpilot.service.internal.steer.Context;
import io.squidpilot.service.internal.steer.Pilot;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;

/** Serves the operator's table and model, and tells how they and the policy's own forecast do. */
public final class LearningFiles {
  private static final long EXPIRY_CHECK_MILLIS = 1000;

  private final Pilot pilot;
  private final TableFile table;
  private final ModelFile model;

  public LearningFiles(Core core) {
    Executor worker = Executors.newSingleThreadExecutor(new DefaultThreadFactory("learning", true));
    this.pilot = core.pilot();
    this.table = new TableFile(core, worker);
    this.model = new ModelFile(core, worker);
    pilot.feed().addListener(table::count);
    core.admin().answer(Upload.SEND, part -> slot(part.kind()).receive(part));
    core.admin()
        .answer(Upload.LOAD, whole -> slot(whole.kind()).load(whole).thenApply(done -> status()));
    core.admin().answer(Upload.UNLOAD, kind -> slot(kind).unload().thenApply(done -> status()));
  }

  /** Takes up what an earlier run kept. Call on the event loop. */
  public void start() {
    model.restore();
    // The catalog may have been saved before the table had reached every object.
    table.restore().thenCompose(done -> table.rerank());
    pilot.every(EXPIRY_CHECK_MILLIS, "expiring the table", table::expire);
  }

  public LearningStatus status() {
    Context context = pilot.context();
    Optional<Learning> learning = context.holdings().ranking().cache().policy().learning();
    return new LearningStatus(
        table.status(),
        model.status(),
        learning
            .map(state -> LearningStatus.Learner.of(state, context.clock().millis()))
            .orElse(null));
  }

  private ReloadableFile<?> slot(Upload.Kind kind) {
    return switch (kind) {
      case TABLE -> table;
      case MODEL -> model;
    };
  }
}
