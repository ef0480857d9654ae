package io.squidpilot.engine.simulation;

import org.jspecify.annotations.Nullable;

/**
 * What one policy achieved at one size, after the warm-up. The names are those of the JSON output.
 *
 * @param yardstick whether the policy reads the future or has no limit, so that no proxy can run it
 * @param waitSavedSeconds the origin's time for the hits; null if the log has no elapsed times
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
    @Nullable Double waitSavedPercent) {

  /**
   * The misses by cause.
   *
   * @param cold the object's first request
   * @param capacity the policy had evicted or refused the object
   * @param consistency the object had changed
   * @param other the request is uncacheable, or the object is an exception or over the size limit
   */
  public record Misses(long cold, long capacity, long consistency, long other) {}

  Result atSize(long size) {
    return new Result(
        policy,
        yardstick,
        size,
        requests,
        hits,
        hitPercent,
        byteHitPercent,
        requestedBytes,
        originBytes,
        writtenBytes,
        misses,
        waitSavedSeconds,
        waitSavedPercent);
  }
}
