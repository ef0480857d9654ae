package io.squidpilot.service.internal.steer;

import io.netty.channel.EventLoop;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Mode;
import io.squidpilot.service.config.Setting;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.Slices;
import io.squidpilot.service.internal.squid.SquidClient;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Supplier;

/**
 * What every part of the control loop shares. All of it belongs to the event loop.
 *
 * @param config the configuration in force, which a reload replaces
 * @param squids a client for each of Squid's workers
 * @param background runs slow work off the loop
 */
public record Context(
    Supplier<Config> config,
    ObjectTracker holdings,
    Health health,
    InstantSource clock,
    EventLoop loop,
    Executor background,
    List<SquidClient> squids) {

  public <T> T get(Setting<T> setting) {
    return config.get().get(setting);
  }

  public Catalog catalog() {
    return holdings.catalog();
  }

  public Slices slices() {
    return new Slices(loop);
  }

  /** Runs slow work off the event loop. The result completes on it, or never if it has stopped. */
  public <T> CompletableFuture<T> inBackground(Supplier<T> work) {
    return inBackground(work, background);
  }

  /** The same, for work that needs a thread of its own. */
  public <T> CompletableFuture<T> inBackground(Supplier<T> work, Executor worker) {
    return CompletableFuture.supplyAsync(work, worker)
        .whenCompleteAsync((result, failure) -> {}, this::resumeOnLoop);
  }

  public long seconds() {
    return clock.millis() / 1000;
  }

  public boolean isObserving() {
    return get(Settings.MODE) == Mode.OBSERVE;
  }

  /** The worker that one of Squid's process numbers stands for. */
  public int workerOf(long process) {
    return (int) Math.max(0, Math.min(process, squids.size()) - 1);
  }

  /** The client of the worker that holds an object. */
  SquidClient squidOf(int id) {
    return squids.get(Math.min(catalog().disk(id) / Catalog.DIRS_PER_WORKER, squids.size() - 1));
  }

  private void resumeOnLoop(Runnable rest) {
    try {
      loop.execute(rest);
    } catch (RejectedExecutionException e) {
      // Only a stopped loop rejects work. Failing the job would run its handlers off the loop.
    }
  }
}
