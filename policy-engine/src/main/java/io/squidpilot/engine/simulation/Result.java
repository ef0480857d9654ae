package io.squidpilot.engine.simulation;

import org.jspecify.annotations.Nullable;

/**
 * What one policy achieved at one size, after the warm-up. The names are those of the JSON output.
 *
 * @param yardstick whether the policy reads the future or has no limit, so that no proxy can run it
 * @param waitSavedSeconds the origin's time for the hits; null if the log has no elapsed times
 * @param prefetch null without prefetching
 * @param gain null without prefetching or a table
 */
public record Result(
    String policy,
    boolean yardstick,
    long sizeBytes,
    long requests,
    long hits,
    double hitPercent,
    double byteHitPercent,
    long requestedBytes,
    long originBytes,
    long writtenBytes,
    Misses misses,
    @Nullable Double waitSavedSeconds,
    @Nullable Double waitSavedPercent,
    @Nullable Prefetch prefetch,
    @Nullable Gain gain) {

  /**
   * The misses by cause.
   *
   * @param cold the object's first request
   * @param capacity the policy had evicted or refused the object
   * @param consistency the object had changed
   * @param other the request is uncacheable, or the object is an exception or over the size limit
   */
  public record Misses(long cold, long capacity, long consistency, long other) {}

  /** The prefetches: how many were used in time, and how many were asked for while under way. */
  public record Prefetch(
      long fetches, long fetchedBytes, long used, long late, double precisionPercent) {}

  /** The difference from the same run without prefetching or a table. */
  public record Gain(
      long hits,
      double hitPoints,
      double byteHitPoints,
      long extraOriginBytes,
      double extraOriginPercent) {}
}
