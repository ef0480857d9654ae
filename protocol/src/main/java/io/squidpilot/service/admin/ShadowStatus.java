package io.squidpilot.service.admin;

import java.util.List;

/**
 * What other policies and disks would have achieved. Counts start when the service has met Squid,
 * and again when the policy or the disk changes.
 *
 * @param state {@code waiting} for Squid's disk, {@code warming} while Squid has much that the
 *     shadows could not be told of, or {@code counting}; only then are there estimates
 * @param samplePercent the share of objects that the shadows follow
 * @param hitPercent what Squid really got on the same requests
 * @param baselines Squid's own policies on this disk
 * @param sizes the configured policy on smaller and larger disks, and on this one
 */
public record ShadowStatus(
    String state,
    long requests,
    double samplePercent,
    double hitPercent,
    double byteHitPercent,
    List<Shadow> baselines,
    List<Shadow> sizes) {

  /** A status without estimates. */
  public static ShadowStatus of(String state) {
    return new ShadowStatus(state, 0, 100, 0, 0, List.of(), List.of());
  }

  /**
   * One imagined cache. Errors are two standard errors of the sampling.
   *
   * @param diskFactor its disk over the real one
   * @param filled whether it has run out of room yet; if not, it may still improve
   * @param extraHits its hits beyond Squid's; negative if it had fewer
   */
  public record Shadow(
      String policy,
      double diskFactor,
      boolean filled,
      double hitPercent,
      double hitErrorPoints,
      double byteHitPercent,
      double byteHitErrorPoints,
      long extraHits,
      long extraHitBytes) {}
}
