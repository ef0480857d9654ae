package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.state.FloatColumn;
import it.unimi.dsi.fastutil.HashCommon;

/**
 * Squid's rock store, which heeds no replacement policy. A hand goes round its index, where a hash
 * gives each object its place, and takes whatever it meets.
 */
final class SquidRockPolicy extends KeyedPolicy {
  static final PolicyType TYPE =
      PolicyType.online(
          "squid-rock",
          "Squid's rock store, which evicts regardless of use.",
          (cache, spec) -> new SquidRockPolicy(cache));

  /** From 0 to 1. */
  private final FloatColumn places;

  private SquidRockPolicy(CacheView cache) {
    super(cache);
    this.places = cache.columns().floats("place");
  }

  /** The number of turns after which the hand reaches the object. */
  @Override
  double key(int id) {
    double thisTurn = Math.floor(inflation()) + places.get(id);
    return thisTurn > inflation() ? thisTurn : thisTurn + 1;
  }

  @Override
  public void onInsert(Request request) {
    places.set(
        request.id, (HashCommon.murmurHash3(request.urlHash + request.id) >>> 40) * 0x1p-24f);
    super.onInsert(request);
  }
}
