package io.squidpilot.service.admin;

import java.util.List;

/**
 * What is going on just now.
 *
 * @param hot the URLs most requested in the last seconds, while someone was asking
 * @param evictions the newest first
 */
public record Activity(long timeMillis, Status status, List<Hot> hot, List<Evicted> evictions) {
  public static final Operation<Operation.Nothing, Activity> GET =
      new Operation<>("top", Operation.Nothing.class, Activity.class);

  /** A URL in demand. */
  public record Hot(String url, long requests, long hits) {}

  /** An object that the policy evicted, at a time in epoch seconds. */
  public record Evicted(String url, long bytes, int hits, long at) {}
}
