package io.squidpilot.service.internal.runtime;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;

/** Runs a long job on the event loop a little at a time, so that ICAP never waits for it. */
public final class Slices {
  private static final long SLICE_NANOS = MILLISECONDS.toNanos(2);
  private static final int STEPS_PER_CLOCK_READING = 16;

  private final ScheduledExecutorService loop;

  public Slices(ScheduledExecutorService loop) {
    this.loop = loop;
  }

  /** Calls {@code step} with 0 up to {@code count}, exclusive. The result completes on the loop. */
  public CompletableFuture<Void> forEach(int count, IntConsumer step) {
    return forEach(count, step, () -> true);
  }

  /** The same, pausing while {@code ready} is false. If either throws, the job fails. */
  public CompletableFuture<Void> forEach(int count, IntConsumer step, BooleanSupplier ready) {
    Job job = new Job(count, step, ready);
    loop.schedule(job, 0, MILLISECONDS);
    return job.done;
  }

  private final class Job implements Runnable {
    private final CompletableFuture<Void> done = new CompletableFuture<>();
    private final int count;
    private final IntConsumer step;
    private final BooleanSupplier ready;
    private int next;

    Job(int count, IntConsumer step, BooleanSupplier ready) {
      this.count = count;
      this.step = step;
      this.ready = ready;
    }

    @Override
    public void run() {
      try {
        long start = System.nanoTime();
        while (next < count && ready.getAsBoolean()) {
          step.accept(next++);
          if (next % STEPS_PER_CLOCK_READING == 0 && System.nanoTime() - start > SLICE_NANOS) {
            break;
          }
        }
        if (next == count) {
          done.complete(null);
        } else {
          // Unlike execute, schedule lets the loop serve its sockets first.
          loop.schedule(this, ready.getAsBoolean() ? 0 : 2, MILLISECONDS);
        }
      } catch (RuntimeException e) {
        done.completeExceptionally(e);
      }
    }
  }
}
