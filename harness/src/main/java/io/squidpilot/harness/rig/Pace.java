package io.squidpilot.harness.rig;

import java.util.concurrent.locks.LockSupport;

/** Spaces events evenly. */
public final class Pace {
  private final long start = System.nanoTime();
  private final double perSecond;
  private long events;

  public Pace(double perSecond) {
    this.perSecond = perSecond;
  }

  /** Waits until the next event is due. */
  public void next() {
    long due = start + (long) (1e9 * events++ / perSecond);
    while (due - System.nanoTime() > 0) {
      LockSupport.parkNanos(due - System.nanoTime());
    }
  }
}
