package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Request;

/**
 * Zhao et al.'s mix: LRU-MIN until the cache is full, then a size threshold that halves until what
 * exceeds it has brought usage down to a low-water mark. The threshold at which that ended then
 * refuses the larger newcomers that would fill the cache again.
 */
final class LruAdaptivePolicy extends LruMinPolicy {
  private static final Parameter<Double> HIGH =
      Parameter.share("high", "100%", "the usage at which the threshold starts to shrink");
  private static final Parameter<Double> LOW =
      Parameter.share("low", "90%", "the usage at which it stops");

  static final PolicyType TYPE =
      PolicyType.online(
          "lru-adaptive",
          "LRU-MIN until full, then sheds and refuses what exceeds a shrinking size threshold.",
          LruAdaptivePolicy::new,
          HIGH,
          LOW);

  private final double high;
  private final double low;

  /** 0 until the cache has first been full. */
  private final double[] threshold;

  private boolean overflowed;

  /** Counted in bytes rather than read from usage, which the service never lets fall that far. */
  private long bytesToShed;

  private LruAdaptivePolicy(CacheView cache, PolicySpec spec) {
    super(cache);
    this.high = spec.get(HIGH);
    this.low = spec.get(LOW);
    this.threshold = cache.columns().totals("threshold", 1);
  }

  @Override
  public boolean admits(Request request) {
    boolean fits =
        bytesToShed == 0
            && (double) (cache.usedBytes() + request.size) <= high * (double) cache.capacity();
    return fits || threshold[0] == 0 || (double) request.size <= threshold[0];
  }

  @Override
  public void onInsert(Request request) {
    super.onInsert(request);
    double capacity = (double) cache.capacity();
    if (bytesToShed == 0 && (overflowed || (double) cache.usedBytes() > high * capacity)) {
      bytesToShed = Math.max(0, cache.usedBytes() - (long) (low * capacity));
    }
    overflowed = false;
  }

  @Override
  public int evict(long wanted) {
    overflowed = bytesToShed == 0;
    if (overflowed) {
      return super.evict(wanted);
    }
    // A threshold that halves from the capacity is LRU-MIN's own search, begun higher.
    int victim = super.evict(cache.capacity());
    threshold[0] = (double) cache.capacity();
    while (threshold[0] > (double) cache.size(victim)) {
      threshold[0] /= 2;
    }
    return victim;
  }

  @Override
  public long surplus() {
    return bytesToShed;
  }

  @Override
  public void onRemove(int id) {
    super.onRemove(id);
    bytesToShed = Math.max(0, bytesToShed - cache.size(id));
  }
}
