package io.squidpilot.engine.shadow;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.policy.PolicySpec;
import java.util.concurrent.Executor;

/**
 * One cache that is only imagined, and how it has fared against the real one.
 *
 * <p>Only the difference is estimated from the sample. The hottest objects hit in any cache and
 * one-timers miss in any, so whether the sample happens to include them does not matter.
 */
public final class ShadowCache {
  private final PolicySpec policy;
  private final long capacity;
  private final Cache cache;
  private final SampledSum extraHits = new SampledSum();
  private final SampledSum extraBytes = new SampledSum();
  private long weight = 1;
  private boolean filled;

  /** Creates an empty shadow of a cache with this capacity. */
  public ShadowCache(PolicySpec policy, long capacity, Executor background) {
    this.policy = policy;
    this.capacity = capacity;
    this.cache = policy.newCache(capacity, background);
  }

  public PolicySpec policy() {
    return policy;
  }

  /** Whether it has run out of room yet. Until then, a larger cache would do no better. */
  public boolean hasFilled() {
    return filled;
  }

  /** The hits beyond the real cache's, over all traffic; negative if it had fewer. */
  public Estimate extraHits() {
    return extraHits.estimate(weight);
  }

  /** The same for the bytes of those hits. */
  public Estimate extraBytes() {
    return extraBytes.estimate(weight);
  }

  /** Forgets how it has fared, and keeps its contents. */
  public void resetCounts() {
    extraHits.reset();
    extraBytes.reset();
  }

  void access(Request request, long key, boolean realHit) {
    filled |=
        !cache.holds(request.id)
            && cache.usedBytes() + request.size > cache.capacity()
            && request.size <= cache.capacity();
    long difference = (cache.access(request) ? weight : 0) - (realHit ? weight : 0);
    extraHits.add(key, difference);
    extraBytes.add(key, difference * request.sent);
  }

  void adopt(Request request, int hits) {
    if (request.size <= cache.capacity() && !cache.holds(request.id)) {
      cache.adopt(request, hits);
      trim();
    }
  }

  /** From now on each sampled object stands for so many. */
  void setWeight(long weight) {
    this.weight = weight;
    cache.setCapacity(Math.max(1, capacity / weight));
    trim();
  }

  void remove(int id) {
    if (cache.holds(id)) {
      cache.remove(id);
    }
  }

  Cache cache() {
    return cache;
  }

  private void trim() {
    while (cache.usedBytes() > cache.capacity()) {
      cache.evict(cache.usedBytes() - cache.capacity());
      filled = true;
    }
  }
}
