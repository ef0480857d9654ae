package io.squidpilot.service.internal.learning;

import io.squidpilot.engine.table.FrequencyTable;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.service.admin.LearningStatus;
import io.squidpilot.service.health.Problem;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.events.ClientRequest;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.Scheduler;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The operator's future-frequency table, from its loading to its expiry. */
final class TableFile extends ReloadableFile<TableFile.Content> {
  private static final Logger LOG = LoggerFactory.getLogger(TableFile.class);

  /** A table with the memory that it lies in. */
  record Content(FrequencyTable table, OffHeap memory) {}

  private SavedCopy.@Nullable Loaded<Content> loaded;

  /** The loaded table until it expires. After that only its header and totals may be read. */
  private @Nullable Content live;

  private long urlRequests;
  private long prefixRequests;

  TableFile(
      SavedCopy copy, Executor worker, ObjectTracker objects, Scheduler scheduler, Health health) {
    super(copy, Problem.TABLE_LOST, worker, objects, scheduler, health);
  }

  @Override
  Content read(Path copy, boolean isNew) {
    OffHeap memory = new OffHeap();
    try {
      FrequencyTable table =
          isNew ? FrequencyTable.read(copy, memory) : FrequencyTable.readSaved(copy, memory);
      Instant expires = table.header().expires();
      if (isNew && expires != null && !expires.isAfter(scheduler.instant())) {
        throw new BadInputException(
            "%s expired at %s. Change or remove its expires line.".formatted(copy, expires));
      }
      return new Content(table, memory);
    } catch (RuntimeException e) {
      memory.free();
      throw e;
    }
  }

  @Override
  void release(Content content) {
    worker.execute(content.memory()::free);
  }

  @Override
  void install(SavedCopy.@Nullable Loaded<Content> next) {
    withdraw();
    loaded = next;
    urlRequests = 0;
    prefixRequests = 0;
    if (next != null) {
      live = next.content();
      ranking().follow(live.table(), next.receipt().serial());
      // It may have run out while the service was down.
      expire();
    }
  }

  @Override
  CompletableFuture<Void> rerank() {
    return scheduler.forEach(objects.catalog().idCount(), ranking()::announce);
  }

  /** Withdraws the table if its time has come. */
  void expire() {
    if (live != null && loaded != null && remainingSeconds(loaded) == 0) {
      LOG.info("The table {} has expired.", Printable.escape(loaded.receipt().file()));
      withdraw();
      health.watch("ranking without the table", rerank());
    }
  }

  /** Counts a request towards how well the table comes true. */
  void count(ClientRequest request) {
    String url = request.name().url();
    if (live == null || live.table().expected(url) == 0) {
      return;
    }
    if (live.table().hasRowFor(url)) {
      urlRequests++;
    } else {
      prefixRequests++;
    }
  }

  LearningStatus.@Nullable Table status() {
    if (loaded == null) {
      return null;
    }
    FrequencyTable table = loaded.content().table();
    long remaining = live == null ? 0 : remainingSeconds(loaded);
    return new LearningStatus.Table(
        loaded.receipt().file(),
        table.header().origin(),
        secondsSince(loaded.receipt()),
        remaining,
        remaining > 0 && ranking().cache().policy().heedsTables(),
        table.size(),
        table.prefixCount(),
        Math.round(table.expectedOfUrlRows()),
        urlRequests,
        prefixRequests);
  }

  private void withdraw() {
    ranking().follow(null, 0);
    if (live != null) {
      release(live);
      live = null;
    }
  }

  private long remainingSeconds(SavedCopy.Loaded<Content> table) {
    Instant expiry =
        table
            .content()
            .table()
            .header()
            .expiry(Instant.ofEpochMilli(table.receipt().loadedMillis()));
    Duration left = Duration.between(scheduler.instant(), expiry);
    return Math.max(0, left.getSeconds() + Integer.signum(left.getNano()));
  }
}
