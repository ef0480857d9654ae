package io.squidpilot.service.internal.testing;

import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.Scheduler;
import java.util.concurrent.Executor;

/** Runs the loop and all slow work on the test's own thread, as its clock advances. */
public final class ManualScheduler implements Scheduler {
  /** Slow work takes a while, so that events overtake it as they do in life. */
  private static final long BACKGROUND_MILLIS = 7;

  private final ManualClock clock;
  private final Health health;
  private boolean stopped;

  public ManualScheduler(ManualClock clock, Health health) {
    this.clock = clock;
    this.health = health;
  }

  /** Drops every task from now on. */
  public void stop() {
    stopped = true;
  }

  @Override
  public long millis() {
    return clock.millis();
  }

  @Override
  public void after(long millis, String activity, Runnable task) {
    clock.after(
        millis,
        () -> {
          if (!stopped) {
            health.guard(activity, task);
          }
        });
  }

  @Override
  public Executor background() {
    return task -> after(BACKGROUND_MILLIS, "working in the background", task);
  }

  @Override
  public Executor newThread(String name) {
    return Runnable::run;
  }
}
