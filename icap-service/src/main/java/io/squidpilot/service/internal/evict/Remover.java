package io.squidpilot.service.internal.evict;

import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.disk.Disk;
import io.squidpilot.service.internal.disk.SquidPoller;
import io.squidpilot.service.internal.gateway.SquidGateway;
import io.squidpilot.service.internal.gateway.SquidGateway.Outcome;
import io.squidpilot.service.internal.gateway.SquidGateway.Result;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.squid.ObjectName;
import java.util.function.Consumer;

/** Sends the requests that remove one object, which depend on the type of its store. */
public final class Remover {
  private final SquidGateway gateway;
  private final SquidPoller squid;
  private final LiveConfig config;

  public Remover(SquidGateway gateway, SquidPoller squid, LiveConfig config) {
    this.gateway = gateway;
    this.squid = squid;
    this.config = config;
  }

  /** Whether its removal would give an object's slots in a rock store back. */
  static boolean freesSlots(Disk rock, ObjectName name) {
    return rock.isSteerable() && (name.isMarker() || name.isPurgeable(false));
  }

  void fromDisk(int number, ObjectName name, Consumer<Result> callback) {
    Disk disk = squid.disk(number);
    if (disk != null && disk.isRock()) {
      fromRock(disk, name, 0, callback);
    } else {
      gateway.evict(number / Catalog.DIRS_PER_WORKER, name, callback);
    }
  }

  /** Removes an object that may be in memory or on any disk, and tells whether it was there. */
  public void fromAnywhere(int worker, ObjectName name, Consumer<Result> callback) {
    gateway.evict(
        worker,
        name,
        purged -> {
          Disk rock = squid.rock();
          if (rock != null && (purged.outcome() == Outcome.FOUND || config.processes() > 1)) {
            fromRock(rock, name, 0, freed -> callback.accept(purged));
          } else {
            callback.accept(purged);
          }
        });
  }

  /** Each worker drops its copy in memory. Only a request after all of those frees the slots. */
  private void fromRock(Disk rock, ObjectName name, int step, Consumer<Result> callback) {
    Consumer<Result> next =
        reply -> {
          if (reply.isFailure() || reply.outcome() == Outcome.BAD_NAME) {
            callback.accept(reply);
          } else if (step < config.processes()) {
            fromRock(rock, name, step + 1, callback);
          } else {
            callback.accept(new Result(Outcome.GONE, reply.status()));
          }
        };
    if (freesSlots(rock, name)) {
      gateway.invalidate(step % config.processes(), name, next);
    } else {
      gateway.evict(step % config.processes(), name, next);
    }
  }
}
