package io.squidpilot.service.internal.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.BooleanSupplier;

/** Time that passes only when a test says so, and the tasks that wait for it. */
public final class ManualClock implements InstantSource {
  private static final long PATIENCE_MILLIS = 120_000;

  private record Task(long due, long serial, Runnable work) {}

  private final Queue<Task> tasks =
      new PriorityQueue<>(Comparator.comparingLong(Task::due).thenComparingLong(Task::serial));
  private long now = 1_800_000_000_000L;
  private long serial;

  @Override
  public long millis() {
    return now;
  }

  @Override
  public Instant instant() {
    return Instant.ofEpochMilli(now);
  }

  public void after(long millis, Runnable work) {
    tasks.add(new Task(now + millis, serial++, work));
  }

  /** Runs, in order, all that falls due within so long. */
  public void advance(long millis) {
    long end = now + millis;
    while (!tasks.isEmpty() && tasks.element().due() <= end) {
      Task next = tasks.remove();
      now = next.due();
      next.work().run();
    }
    now = end;
  }

  /** Advances until a condition holds, and fails the test after two minutes of this clock. */
  public void advanceUntil(BooleanSupplier condition) {
    for (long end = now + PATIENCE_MILLIS; !condition.getAsBoolean(); advance(10)) {
      assertThat(now).as("the time at which the condition still does not hold").isLessThan(end);
    }
  }

  /** Advances until a job has ended, and returns its result or throws what it failed with. */
  public <T> T await(CompletionStage<T> job) {
    CompletableFuture<T> future = job.toCompletableFuture();
    advance(0);
    advanceUntil(future::isDone);
    try {
      return future.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }
}
