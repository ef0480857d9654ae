package io.squidpilot.service.internal.evict;

import io.squidpilot.service.health.Problem;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.LiveConfig;
import java.time.InstantSource;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Who removed the latest objects: we, Squid to replace them, or Squid for room. The store log does
 * not say why, and Squid's figure for the disk may be the very thing that is wrong. So a release
 * counts as an eviction unless a request for that object was under way.
 */
public final class Removals {
  private static final int KEPT = 128;
  private static final int ENOUGH_EVICTIONS = 16;

  /** A request is logged only when it ends, so a verdict must last for some checks. */
  private static final int CHECKS_TO_BE_SURE = 3;

  private static final long FORGOTTEN_AFTER_MILLIS = 15 * 60_000;

  private enum Kind {
    OURS,
    REPLACED,
    EVICTED
  }

  private final @Nullable Kind[] kinds = new Kind[KEPT];
  private final long[] keys = new long[KEPT];
  private final long[] times = new long[KEPT];
  private final int[] counts = new int[Kind.values().length];
  private final LiveConfig config;
  private final InstantSource clock;
  private final Health health;
  private int next;
  private int failedChecks;
  private long latestEviction;

  public Removals(LiveConfig config, InstantSource clock, Health health) {
    this.config = config;
    this.clock = clock;
    this.health = health;
  }

  void onOwnEviction() {
    add(Kind.OURS, 0);
  }

  /** Squid has released an object that nobody is known to be fetching. */
  public void onRelease(long key) {
    add(Kind.EVICTED, key);
    latestEviction = clock.millis();
  }

  /** Returns whether an object was released during a request for it, which was then no eviction. */
  public boolean explain(long key, long startMillis) {
    for (int i = 0; count(Kind.EVICTED) > 0 && i < KEPT; i++) {
      if (keys[i] == key && kinds[i] == Kind.EVICTED && times[i] >= startMillis) {
        set(i, Kind.REPLACED);
        return true;
      }
    }
    return false;
  }

  /** Call once a second. */
  public void check() {
    if (clock.millis() - latestEviction > FORGOTTEN_AFTER_MILLIS) {
      IntStream.range(0, KEPT)
          .filter(i -> kinds[i] == Kind.EVICTED)
          .forEach(i -> set(i, Kind.REPLACED));
    }
    int evicted = count(Kind.EVICTED);
    boolean squidEvicts =
        evicted >= ENOUGH_EVICTIONS
            && evicted > count(Kind.OURS)
            && 3 * evicted > count(Kind.REPLACED);
    failedChecks =
        squidEvicts && !config.isObserving() ? Math.min(failedChecks + 1, CHECKS_TO_BE_SURE) : 0;
    health.set(
        Problem.SQUID_EVICTING,
        failedChecks == CHECKS_TO_BE_SURE,
        "Squid is doing the evicting, not the policy. Unless another problem says why, check that"
            + " squid.swap_low equals cache_swap_low, that limits.purges_per_second is high enough,"
            + " and how much of the disk is left to Squid.");
  }

  private int count(Kind kind) {
    return counts[kind.ordinal()];
  }

  private void add(Kind kind, long key) {
    set(next, kind);
    keys[next] = key;
    times[next] = clock.millis();
    next = (next + 1) % KEPT;
  }

  private void set(int slot, Kind kind) {
    Kind old = kinds[slot];
    if (old != null) {
      counts[old.ordinal()]--;
    }
    kinds[slot] = kind;
    counts[kind.ordinal()]++;
  }
}
