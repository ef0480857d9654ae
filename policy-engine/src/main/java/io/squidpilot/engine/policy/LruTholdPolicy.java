package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.text.Units;

/** LRU that refuses large objects. Those that Squid stores all the same leave first. */
final class LruTholdPolicy extends SegmentedPolicy {
  /** A share of the capacity or a number of bytes; the other is zero. */
  private record Threshold(double share, long bytes) {
    static Threshold parse(String text) {
      return text.endsWith("%")
          ? new Threshold(Parameter.parseShare(text), 0)
          : new Threshold(0, Units.parseBytes(text));
    }

    String print() {
      return bytes == 0 ? Parameter.printShare(share) : Long.toString(bytes);
    }

    long at(long capacity) {
      return bytes + (long) (share * (double) capacity);
    }
  }

  private static final Parameter<Threshold> THRESHOLD =
      new Parameter<>(
          "threshold",
          "1%",
          "the largest object stored: a size, or a share of the cache",
          Threshold::parse,
          Threshold::print);

  static final PolicyType TYPE =
      PolicyType.online(
          "lru-thold", "LRU that stores nothing above a size.", LruTholdPolicy::new, THRESHOLD);

  private static final int OVERSIZED = 0;
  private static final int ADMITTED = 1;

  private final Threshold threshold;

  private LruTholdPolicy(CacheView cache, PolicySpec spec) {
    super(cache, "above the threshold", "within the threshold");
    this.threshold = spec.get(THRESHOLD);
  }

  @Override
  public boolean admits(Request request) {
    return request.size <= threshold.at(cache.capacity());
  }

  @Override
  public void onInsert(Request request) {
    add(request.id, admits(request) ? ADMITTED : OVERSIZED);
  }

  @Override
  public void onHit(Request request) {
    queue(segmentOf(request.id)).refresh(request.id);
  }

  @Override
  int victim(long wanted) {
    return oldest();
  }
}
