package io.squidpilot.service.internal.runtime;

import java.time.Instant;
import java.time.InstantSource;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import java.util.function.Supplier;

/**
 * The clock, the event loop that owns all state, and the threads for slow work. Tests step one by
 * hand.
 */
public interface Scheduler extends InstantSource {
  /** Runs a task on the event loop. If it throws, that is reported under the activity's name. */
  void after(long millis, String activity, Runnable task);

  /** Runs slow work, in no particular order. */
  Executor background();

  /** A thread for slow work that must be done in order. */
  Executor newThread(String name);

  @Override
  long millis();

  @Override
  default Instant instant() {
    return Instant.ofEpochMilli(millis());
  }

  default long seconds() {
    return millis() / 1000;
  }

  /** Repeats a task on the event loop, whatever it throws. */
  default void every(long millis, String activity, Runnable task) {
    after(
        millis,
        activity,
        () -> {
          every(millis, activity, task);
          task.run();
        });
  }

  /** Runs slow work off the event loop. The result completes on it, or never if it has stopped. */
  default <T> CompletableFuture<T> inBackground(Supplier<T> work) {
    return inBackground(work, background());
  }

  /** The same, on a thread from {@link #newThread}. */
  default <T> CompletableFuture<T> inBackground(Supplier<T> work, Executor thread) {
    return CompletableFuture.supplyAsync(work, thread)
        .whenCompleteAsync((result, failure) -> {}, rest -> after(0, "ending slow work", rest));
  }

  /** Calls {@code step} with 0 up to {@code count}, exclusive, a slice of time at a time. */
  default CompletableFuture<Void> forEach(int count, IntConsumer step) {
    return forEach(count, step, () -> true);
  }

  /** The same, pausing while {@code ready} is false. If either throws, the job fails. */
  default CompletableFuture<Void> forEach(int count, IntConsumer step, BooleanSupplier ready) {
    return new SlicedJob(this, count, step, ready).resumeAfter(0);
  }
}
