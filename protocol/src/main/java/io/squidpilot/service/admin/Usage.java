package io.squidpilot.service.admin;

/** What a host or a content type takes on disk. */
public record Usage(String name, long objects, long bytes, long hits) {
  public static final Operation<Query, Usage> DU = new Operation<>("du", Query.class, Usage.class);

  /** What to sum by. */
  public enum Grouping {
    HOST,
    TYPE
  }

  /** Asks for the largest groups. */
  public record Query(Grouping by, int limit) {}
}
