package io.squidpilot.service.internal.reconcile;

import io.squidpilot.engine.state.IdList;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.catalog.Flag;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.State;
import io.squidpilot.service.internal.disk.Disk;
import io.squidpilot.service.internal.disk.SizeEstimator;
import io.squidpilot.service.internal.gateway.SquidGateway;
import io.squidpilot.service.internal.gateway.SwapState;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.squid.CacheDir;
import io.squidpilot.service.internal.squid.ObjectName;
import io.squidpilot.service.internal.squid.StoreKeys;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * One comparison of the catalog with the files of a cache_dir. Files are read in the background and
 * never written. Where the store log has spoken since the scan began, it is right.
 */
final class DiskScan {
  private static final int FILES_PER_BATCH = 512;

  /** A scan that this many changes have overtaken is abandoned, to bound its memory. */
  private static final int MAX_CHANGED_FILES = 1 << 20;

  private final StoreKeys keys = new StoreKeys();
  private final IntSet changedFiles = new IntOpenHashSet();
  private final List<SwapState.Entry> unknown = new ArrayList<>();
  private final Disk disk;
  private final ObjectTracker objects;
  private final SizeEstimator sizes;
  private final SquidGateway gateway;
  private final Scheduler scheduler;
  private final Catalog catalog;
  private final CacheDir dir;
  private final long startedAt;
  private final long squidStartedAt;
  private int changes;

  DiskScan(
      Disk disk,
      long squidStartedAt,
      ObjectTracker objects,
      SizeEstimator sizes,
      SquidGateway gateway,
      Scheduler scheduler) {
    this.disk = disk;
    this.squidStartedAt = squidStartedAt;
    this.objects = objects;
    this.sizes = sizes;
    this.gateway = gateway;
    this.scheduler = scheduler;
    this.catalog = objects.catalog();
    this.dir = disk.report();
    this.startedAt = scheduler.seconds();
  }

  void onFileChanged(int number, int fileno) {
    if (number == disk.number() && changedFiles.size() < MAX_CHANGED_FILES) {
      changedFiles.add(fileno);
    }
  }

  /** Completes on the event loop, with the number of objects added or dropped. */
  CompletableFuture<Integer> run() {
    return scheduler
        .inBackground(this::readJournal)
        .thenCompose(
            journal ->
                scheduler
                    .forEach(journal.byAge().size(), i -> match(journal.byAge().get(i)))
                    .thenCompose(
                        done ->
                            scheduler.forEach(
                                catalog.idCount(), id -> dropIfGone(id, journal.byFile()))))
        .thenCompose(done -> adoptUnknown())
        .thenApply(done -> changes);
  }

  private record Entries(Int2ObjectMap<SwapState.Entry> byFile, List<SwapState.Entry> byAge) {}

  private Entries readJournal() {
    Int2ObjectMap<SwapState.Entry> byFile = gateway.list(dir);
    return new Entries(
        byFile,
        byFile.values().stream()
            .sorted(Comparator.comparingInt(SwapState.Entry::lastUse))
            .toList());
  }

  private void match(SwapState.Entry entry) {
    int id = catalog.find(keyOf(entry));
    if (isOvertaken(entry.fileno()) || isFreed(id, entry)) {
      return;
    }
    if (!catalog.isOnDisk(id) || !(catalog.hasName(id) || catalog.state(id) == State.MARKER)) {
      unknown.add(entry);
    } else if (isFromBeforeTheScan(id)
        && (catalog.fileno(id) != entry.fileno()
            || catalog.bytes(id) != bytesOf(entry)
            || catalog.disk(id) != disk.number())) {
      objects.relocate(id, disk.number(), entry.fileno(), bytesOf(entry));
    }
  }

  /**
   * A rock store's file still has what was freed. Squid loads that again when it starts, and what
   * an operator purged is then left to {@link PurgeRepeater}.
   */
  private boolean isFreed(int id, SwapState.Entry entry) {
    if (!dir.isRock()
        || id == IdList.NONE
        || catalog.isOnDisk(id)
        || catalog.changedAt(id) < entry.storedAt()) {
      return false;
    }
    Cause cause = catalog.cause(id);
    return cause == Cause.PURGED
        || (cause != Cause.NONE
            && catalog.is(id, Flag.EVER_STORED)
            && catalog.changedAt(id) > squidStartedAt);
  }

  private void dropIfGone(int id, Int2ObjectMap<SwapState.Entry> journal) {
    if (catalog.isOnDisk(id) && catalog.disk(id) == disk.number() && isFromBeforeTheScan(id)) {
      SwapState.Entry entry = journal.get(catalog.fileno(id));
      if (entry == null || keyOf(entry) != catalog.key(id)) {
        objects.depart(id, Cause.VANISHED);
        changes++;
      }
    }
  }

  private CompletableFuture<Void> adoptUnknown() {
    CompletableFuture<Void> done = new CompletableFuture<>();
    adoptBatch(0, done);
    return done;
  }

  private void adoptBatch(int start, CompletableFuture<Void> done) {
    if (start >= unknown.size()) {
      done.complete(null);
      return;
    }
    List<SwapState.Entry> batch =
        List.copyOf(unknown.subList(start, Math.min(start + FILES_PER_BATCH, unknown.size())));
    scheduler
        .inBackground(() -> batch.stream().map(entry -> gateway.describe(dir, entry)).toList())
        .thenAccept(
            files -> {
              for (int i = 0; i < batch.size(); i++) {
                SwapState.Entry entry = batch.get(i);
                files.get(i).ifPresent(file -> adopt(entry, file));
              }
              adoptBatch(start + FILES_PER_BATCH, done);
            })
        .exceptionally(
            failure -> {
              done.completeExceptionally(failure);
              return null;
            });
  }

  private void adopt(SwapState.Entry entry, SquidGateway.Description file) {
    ObjectName name = file.name();
    int id = objects.track(keyOf(entry));
    if (isOvertaken(entry.fileno())
        || isFreed(id, entry)
        || (catalog.isOnDisk(id) && catalog.hasName(id))) {
      return;
    }
    boolean marker = name.isMarker();
    // The name comes first, since an object on disk keeps the one that it has.
    objects.name(id, name);
    objects.arrive(
        id, disk.number(), entry.fileno(), bytesOf(entry), Math.min(entry.storedAt(), startedAt));
    catalog.setBodyBytes(id, file.bodyBytes());
    catalog.set(id, Flag.MARKER, marker);
    catalog.set(
        id,
        Flag.HEAD,
        keys.of(disk.worker(), true, name.url(), marker ? "" : name.varyMark()) == catalog.key(id));
    catalog.countHits(
        id,
        Math.max(0, entry.uses() - 1 - catalog.hits(id)),
        Math.max(entry.lastUse(), catalog.requestedAt(id)));
    // A marker waits for its variants, which may be read later.
    if (marker) {
      catalog.setCause(id, Cause.NONE, scheduler.seconds());
    } else {
      objects.settle(id, true);
    }
    sizes.onStored(bytesOf(entry));
    changes++;
  }

  private boolean isOvertaken(int fileno) {
    return changedFiles.size() >= MAX_CHANGED_FILES || changedFiles.contains(fileno);
  }

  private boolean isFromBeforeTheScan(int id) {
    return catalog.fileno(id) == Catalog.UNKNOWN_FILE
        ? catalog.changedAt(id) < startedAt
        : !isOvertaken(catalog.fileno(id)) && catalog.disk(id) == disk.number();
  }

  private long keyOf(SwapState.Entry entry) {
    return StoreKeys.inWorker(disk.worker(), entry.key());
  }

  private long bytesOf(SwapState.Entry entry) {
    return dir.roundToBlocks(entry.fileBytes());
  }
}
