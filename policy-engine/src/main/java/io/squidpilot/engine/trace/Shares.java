package io.squidpilot.engine.trace;

import io.squidpilot.engine.text.Units;

/** Ratios for reports. */
public final class Shares {
  private Shares() {}

  /** A share from 0 to 100, to four decimals so that the output has no noise. */
  public static double percent(long part, long whole) {
    return Math.rint(1e4 * Units.percentOf((double) part, (double) whole)) / 1e4;
  }
}
