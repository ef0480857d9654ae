package io.squidpilot.service.internal.steer;

import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.catalog.Flag;
import io.squidpilot.service.internal.catalog.State;
import io.squidpilot.service.internal.runtime.TokenBucket;
import io.squidpilot.service.internal.squid.ObjectName;
import io.squidpilot.service.internal.squid.SquidRequests;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;

/** Asks Squid whether it holds objects. Squid counts each question as a use of the object. */
final class Prober {
  private static final int MAX_IN_FLIGHT = 4;
  private static final int PROBES_PER_SECOND = 500;

  private final Context context;
  private final Catalog catalog;
  private final TokenBucket rate = new TokenBucket();
  private int inFlight;
  private boolean touching;

  Prober(Context context) {
    this.context = context;
    this.catalog = context.catalog();
  }

  /** Drops what Squid denies holding, until the catalog is no larger than the disk's contents. */
  CompletableFuture<Void> audit(Disk disk) {
    return forEach(
        id -> {
          if (!catalog.isOnDisk(id) || catalog.disk(id) != disk.number() || disk.drift() >= 0) {
            return;
          }
          if (disk.used() == 0) {
            context.holdings().depart(id, Cause.VANISHED);
            return;
          }
          int fileno = catalog.fileno(id);
          probe(
              id,
              () -> {
                if (catalog.isOnDisk(id) && catalog.fileno(id) == fileno) {
                  context.holdings().depart(id, Cause.VANISHED);
                }
              });
        });
  }

  /** Keeps pinned objects at the safe end of Squid's own order of eviction. */
  void touchPinned() {
    if (!touching && catalog.count(State.PINNED) > 0) {
      touching = true;
      forEach(
              id -> {
                if (catalog.state(id) == State.PINNED) {
                  probe(id, () -> {});
                }
              })
          .whenComplete((done, failure) -> touching = false);
    }
  }

  private CompletableFuture<Void> forEach(IntConsumer step) {
    return context
        .slices()
        .forEach(
            catalog.idCount(),
            step,
            () ->
                inFlight < MAX_IN_FLIGHT
                    && rate.hasCredit(PROBES_PER_SECOND, context.clock().millis()));
  }

  private void probe(int id, Runnable ifAbsent) {
    ObjectName name = catalog.name(id);
    if (name == null || catalog.is(id, Flag.MARKER) || !SquidRequests.canProbe(name)) {
      return;
    }
    inFlight++;
    rate.spend(1);
    context
        .squidOf(id)
        .send(
            SquidRequests.probe(name),
            reply -> {
              inFlight--;
              if (reply.status() == 504) {
                ifAbsent.run();
              }
            });
  }
}
