package io.squidpilot.service.admin;

import org.jspecify.annotations.Nullable;

/**
 * One object of the catalog. Times are epoch seconds.
 *
 * @param variant the values of the headers that the reply varies on, or ""
 * @param state a state in lower case
 * @param bytes what it takes on disk, or its last known size
 * @param rank its standing with the policy, where the lowest leaves first; null unless it is ranked
 * @param changedAt when it last came, left or was kept out
 */
public record Listed(
    String url,
    String variant,
    String contentType,
    String state,
    long bytes,
    int hits,
    int misses,
    @Nullable Double rank,
    long changedAt,
    long requestedAt) {
  public static final Operation<Query, Listed> LIST =
      new Operation<>("ls", Query.class, Listed.class);

  /** The orders of a listing: the largest, most hit, oldest or next to leave come first. */
  public enum Order {
    SIZE,
    HITS,
    AGE,
    RANK
  }

  /**
   * Which stored objects to list.
   *
   * @param order null for the catalog's own
   */
  public record Query(Choice choice, @Nullable Order order, int limit) {}
}
