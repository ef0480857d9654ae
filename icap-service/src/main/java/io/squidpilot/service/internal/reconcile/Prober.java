package io.squidpilot.service.internal.reconcile;

import static java.util.Objects.requireNonNull;

import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.catalog.Flag;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.State;
import io.squidpilot.service.internal.disk.Disk;
import io.squidpilot.service.internal.gateway.SquidGateway;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.runtime.TokenBucket;
import io.squidpilot.service.internal.squid.ObjectName;
import io.squidpilot.service.internal.squid.SquidRequests;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;

/** Asks Squid whether it holds objects. Squid counts each question as a use of the object. */
public final class Prober {
  private static final int MAX_IN_FLIGHT = 4;
  private static final int PROBES_PER_SECOND = 500;

  private final ObjectTracker objects;
  private final SquidGateway gateway;
  private final Scheduler scheduler;
  private final Health health;
  private final Catalog catalog;
  private final TokenBucket rate = new TokenBucket();
  private int inFlight;
  private CompletableFuture<Void> touching = CompletableFuture.completedFuture(null);

  public Prober(ObjectTracker objects, SquidGateway gateway, Scheduler scheduler, Health health) {
    this.health = health;
    this.objects = objects;
    this.gateway = gateway;
    this.scheduler = scheduler;
    this.catalog = objects.catalog();
  }

  /** Drops what Squid denies holding, until the catalog is no larger than the disk's contents. */
  CompletableFuture<Void> audit(Disk disk) {
    return forEach(
        id -> {
          if (!catalog.isOnDisk(id) || catalog.disk(id) != disk.number() || disk.drift() >= 0) {
            return;
          }
          if (disk.used() == 0) {
            objects.depart(id, Cause.VANISHED);
            return;
          }
          int fileno = catalog.fileno(id);
          probe(
              id,
              () -> {
                if (catalog.isOnDisk(id) && catalog.fileno(id) == fileno) {
                  objects.depart(id, Cause.VANISHED);
                }
              });
        });
  }

  /** Keeps pinned objects at the safe end of Squid's own order of eviction. */
  public void touchPinned() {
    if (touching.isDone() && !objects.rules().pins().isEmpty()) {
      touching = forEach(this::touchIfPinned);
      health.watch("touching pinned objects", touching);
    }
  }

  private void touchIfPinned(int id) {
    if (catalog.state(id) == State.PINNED
        || (catalog.mayBeInMemory(id)
            && objects.rules().isPinned(requireNonNull(catalog.name(id)), catalog.bodyBytes(id)))) {
      probe(id, () -> {});
    }
  }

  private CompletableFuture<Void> forEach(IntConsumer step) {
    return scheduler.forEach(
        catalog.idCount(),
        step,
        () -> inFlight < MAX_IN_FLIGHT && rate.hasCredit(PROBES_PER_SECOND, scheduler.millis()));
  }

  private void probe(int id, Runnable ifAbsent) {
    ObjectName name = catalog.name(id);
    if (name == null || catalog.is(id, Flag.MARKER) || !SquidRequests.canProbe(name)) {
      return;
    }
    inFlight++;
    rate.spend(1);
    gateway.probe(
        catalog.worker(id),
        name,
        reply -> {
          inFlight--;
          if (reply.outcome() == SquidGateway.Outcome.NOT_FOUND) {
            ifAbsent.run();
          }
        });
  }
}
