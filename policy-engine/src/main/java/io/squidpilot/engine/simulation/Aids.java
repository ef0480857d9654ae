package io.squidpilot.engine.simulation;

import io.squidpilot.engine.policy.PolicySpec;
import org.jspecify.annotations.Nullable;

/** What helps the policies. Each run with any aid is repeated without, to measure the gain. */
public record Aids(@Nullable Prefetching prefetching, @Nullable Announcements table) {
  public static final Aids NONE = new Aids(null, null);

  /**
   * Yardsticks and Squid's own policies stay what they are, so that results can be held against
   * them.
   */
  boolean applyTo(PolicySpec policy) {
    return policy.type().online() && !policy.type().isSquidsOwn() && !equals(NONE);
  }
}
