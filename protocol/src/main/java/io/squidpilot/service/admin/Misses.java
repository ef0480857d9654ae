package io.squidpilot.service.admin;

import java.util.List;

/** The URLs and hosts that keep missing, those that waste the most bytes first. */
public record Misses(List<Waste> urls, List<Waste> hosts) {
  public static final Operation<Query, Misses> GET =
      new Operation<>("misses", Query.class, Misses.class);

  /** Asks for so many of each. */
  public record Query(int limit) {}

  /**
   * The misses of a URL or a host.
   *
   * @param wastedBytes fetched again after the first time
   * @param cause the cause in lower case; for a host, that of its most wasteful URL
   */
  public record Waste(
      String name, long misses, long wastedBytes, String cause, String explanation) {}
}
