package io.squidpilot.service.internal.runtime;

import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;

/** A long job that runs on the event loop a little at a time, so that ICAP never waits for it. */
final class SlicedJob {
  private static final long SLICE_MILLIS = 2;
  private static final int STEPS_PER_CLOCK_READING = 16;

  private final CompletableFuture<Void> done = new CompletableFuture<>();
  private final Scheduler scheduler;
  private final int count;
  private final IntConsumer step;
  private final BooleanSupplier ready;
  private int next;

  SlicedJob(Scheduler scheduler, int count, IntConsumer step, BooleanSupplier ready) {
    this.scheduler = scheduler;
    this.count = count;
    this.step = step;
    this.ready = ready;
  }

  CompletableFuture<Void> resumeAfter(long millis) {
    scheduler.after(millis, "running a long job", this::runSlice);
    return done;
  }

  private void runSlice() {
    try {
      long start = scheduler.millis();
      while (next < count && ready.getAsBoolean()) {
        step.accept(next++);
        if (next % STEPS_PER_CLOCK_READING == 0
            && Math.abs(scheduler.millis() - start) >= SLICE_MILLIS) {
          break;
        }
      }
      if (next == count) {
        done.complete(null);
      } else {
        resumeAfter(ready.getAsBoolean() ? 0 : SLICE_MILLIS);
      }
    } catch (RuntimeException e) {
      done.completeExceptionally(e);
    }
  }
}
