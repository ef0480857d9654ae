package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.state.FloatColumn;

/**
 * Squid's {@code heap GDSF} and {@code heap LFUDA}. Unlike the papers, Squid stores first and
 * evicts afterwards, so a newcomer can be the next victim. Its GDSF divides by the length of the
 * file, not by the blocks that it takes.
 */
final class SquidHeapPolicy extends KeyedPolicy {
  static final PolicyType GDSF =
      PolicyType.online(
          "squid-gdsf",
          "Squid's heap GDSF, which stores before it evicts and ignores block sizes.",
          (cache, spec) -> new SquidHeapPolicy(cache, true));
  static final PolicyType LFUDA =
      PolicyType.online(
          "squid-lfuda",
          "Squid's heap LFUDA, which stores before it evicts.",
          (cache, spec) -> new SquidHeapPolicy(cache, false));

  private final boolean bySize;
  private final FloatColumn lengths;

  private SquidHeapPolicy(CacheView cache, boolean bySize) {
    super(cache);
    this.bySize = bySize;
    this.lengths = cache.columns().floats("length");
  }

  @Override
  double key(int id) {
    return inflation() + frequency(id) / (bySize ? (double) lengths.get(id) : 1);
  }

  @Override
  public void onInsert(Request request) {
    lengths.set(request.id, (float) Math.max(1, request.size - request.padding));
    super.onInsert(request);
  }

  @Override
  public boolean ranksNewcomer() {
    return true;
  }
}
