package io.squidpilot.service.admin;

/**
 * How far a purge has come.
 *
 * @param objects how many were chosen, counting each variant
 * @param unpurgeable chosen objects that no PURGE can name, and that are still stored
 */
public record Purge(long objects, long bytes, long purged, long unpurgeable) {
  /** Only counts. */
  public static final Operation<Choice, Purge> PLAN =
      new Operation<>("purge-plan", Choice.class, Purge.class);

  /** Sends rows as it goes, and a last one when Squid has let go of everything. */
  public static final Operation<Choice, Purge> RUN =
      new Operation<>("purge", Choice.class, Purge.class);
}
