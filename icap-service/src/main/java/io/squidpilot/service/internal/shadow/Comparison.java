package io.squidpilot.service.internal.shadow;

import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.shadow.Estimate;
import io.squidpilot.engine.shadow.ShadowCache;
import io.squidpilot.engine.shadow.ShadowSet;
import io.squidpilot.engine.text.Units;
import io.squidpilot.service.admin.ShadowStatus;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.events.ClientRequest;
import io.squidpilot.service.internal.runtime.Health;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The shadows of one policy and one disk, beside what Squid has achieved since they started. */
final class Comparison {
  /** As squid.conf and the status name them. What runs is Squid's own variant of each. */
  private static final List<String> SQUIDS_POLICIES = List.of("lru", "gdsf", "lfuda");

  private static final List<Double> DISK_FACTORS = List.of(0.25, 0.5, 1.0, 2.0);

  private record Totals(long requests, long hits, long bytes, long hitBytes) {
    static final Totals NONE = new Totals(0, 0, 0, 0);
  }

  private final Health health;
  private final PolicySpec policy;
  private final long target;
  private final List<ShadowCache> baselines;
  private final List<ShadowCache> sizes;
  private final ShadowSet shadows;
  private Totals before = Totals.NONE;
  private boolean warm;
  private final long removalsAtStart;
  private boolean full;

  Comparison(PolicySpec policy, long target, Executor background, Health health) {
    this.health = health;
    this.policy = policy;
    this.target = target;
    this.removalsAtStart = removals();
    this.baselines =
        SQUIDS_POLICIES.stream()
            .map(name -> new ShadowCache(PolicySpec.parse("squid-" + name), target, background))
            .toList();
    this.sizes =
        DISK_FACTORS.stream()
            .map(factor -> new ShadowCache(policy, (long) (factor * target), background))
            .toList();
    this.shadows = new ShadowSet(all(), ShadowSet.DEFAULT_OBJECTS);
  }

  boolean isOf(PolicySpec policy, long target) {
    return this.target == target && this.policy.equals(policy);
  }

  ShadowSet shadows() {
    return shadows;
  }

  /** Starts to count: now if the shadows are as warm as Squid, else once they have filled. */
  void start(boolean warm) {
    this.warm = warm;
    before = totalsSince(Totals.NONE);
    all().forEach(ShadowCache::resetCounts);
  }

  /** {@code unseen} says that Squid stored the object without the shadows hearing of it. */
  void followHit(ClientRequest request, boolean unseen) {
    if (unseen) {
      shadows.adopt(request.key(), request.described(), 0);
    }
    follow(request);
  }

  void followMiss(ClientRequest request, Cause cause) {
    if (cause.isLackOfRoom()) {
      onFull();
    } else if (cause != Cause.NONE) {
      shadows.invalidate(request.key()); // It would have missed in any cache.
    }
    follow(request);
  }

  private void follow(ClientRequest request) {
    if (!full && removals() > removalsAtStart) {
      onFull();
    }
    shadows.access(request.key(), request.described(), request.line().isHit());
    if (!warm && baselines.get(0).hasFilled()) {
      start(true);
    }
  }

  private void onFull() {
    discardUnfounded();
    full = true;
  }

  /** Until Squid has run out of room, only a smaller cache that has can differ from it. */
  private void discardUnfounded() {
    if (!full) {
      baselines.forEach(ShadowCache::resetCounts);
      IntStream.range(0, sizes.size())
          .filter(i -> DISK_FACTORS.get(i) >= 1 || !sizes.get(i).hasFilled())
          .forEach(i -> sizes.get(i).resetCounts());
    }
  }

  private long removals() {
    return health.get(Counter.EVICTIONS) + health.get(Counter.SQUID_EVICTIONS);
  }

  ShadowStatus status() {
    if (!warm) {
      return ShadowStatus.of("warming");
    }
    discardUnfounded();
    Totals real = totalsSince(before);
    return new ShadowStatus(
        "counting",
        real.requests(),
        100 * shadows.sampleShare(),
        percent(real.hits(), real.requests()),
        percent(real.hitBytes(), real.bytes()),
        IntStream.range(0, baselines.size())
            .mapToObj(i -> describe(baselines.get(i), SQUIDS_POLICIES.get(i), 1, real))
            .toList(),
        IntStream.range(0, sizes.size())
            .mapToObj(i -> describe(sizes.get(i), policy.toString(), DISK_FACTORS.get(i), real))
            .toList());
  }

  private static ShadowStatus.Shadow describe(
      ShadowCache shadow, String name, double diskFactor, Totals real) {
    Estimate hits = shadow.extraHits();
    Estimate bytes = shadow.extraBytes();
    return new ShadowStatus.Shadow(
        name,
        diskFactor,
        shadow.hasFilled(),
        percent(real.hits() + hits.value(), real.requests()),
        percent(Math.round(hits.error()), real.requests()),
        percent(real.hitBytes() + bytes.value(), real.bytes()),
        percent(Math.round(bytes.error()), real.bytes()),
        hits.value(),
        bytes.value());
  }

  private static double percent(long part, long whole) {
    return Math.max(0, Math.min(100, Units.percentOf((double) part, (double) whole)));
  }

  private Totals totalsSince(Totals start) {
    return new Totals(
        health.get(Counter.REQUESTS) - start.requests(),
        health.get(Counter.HITS) - start.hits(),
        health.get(Counter.SERVED_BYTES) - start.bytes(),
        health.get(Counter.HIT_BYTES) - start.hitBytes());
  }

  private List<ShadowCache> all() {
    return Stream.concat(baselines.stream(), sizes.stream()).toList();
  }
}
