package io.squidpilot.engine.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.cache.Request;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Where Squid's own policies differ from the papers'. */
final class SquidPoliciesTest {
  @ParameterizedTest
  @CsvSource({"gdsf, true", "squid-gdsf, false"})
  void aLargeNewcomerIsItsOwnVictim(String policy, boolean kept) {
    Cache cache = cache(policy, 100);
    access(cache, 0, 30, 0);
    access(cache, 1, 80, 0);
    assertThat(List.of(cache.holds(0), cache.holds(1))).containsExactly(!kept, kept);
  }

  @ParameterizedTest
  @CsvSource({"gdsf, 0", "squid-gdsf, 1"})
  void ofEqualBlocksTheLongerFileLeaves(String policy, int victim) {
    Cache cache = cache(policy, 10_000);
    access(cache, 0, 4096, 4000);
    access(cache, 1, 4096, 0);
    assertThat(cache.evict(1)).isEqualTo(victim);
  }

  @Test
  void rockEvictsRegardlessOfUse() {
    Cache cache = cache("squid-rock", 100);
    int misses = 0;
    for (int id = 1; id < 1000; id++) {
      access(cache, id, 1, 0);
      misses += access(cache, 0, 1, 0) ? 0 : 1;
    }
    // The hand goes round once for every 200 evictions, as half of the newcomers land ahead of it.
    assertThat(misses).isBetween(4, 8);
  }

  private static Cache cache(String policy, long capacity) {
    Cache cache = PolicySpec.parse(policy).newCache(capacity, Runnable::run);
    cache.columns().ensureIds(1000);
    return cache;
  }

  private static boolean access(Cache cache, int id, long size, int padding) {
    Request request = new Request();
    request.id = id;
    request.size = size;
    request.padding = padding;
    return cache.access(request);
  }
}
