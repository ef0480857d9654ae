package io.squidpilot.engine.adaptive;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Request;

/**
 * Says how often an object will be requested, and keeps the {@link HazardModel} learning.
 *
 * <p>A request teaches the model how long its object was away. Objects that stay away would never
 * be heard of, so a hand sweeps over the {@link Watchlist}, held or not, and reports their absence.
 * What is learned thus does not depend on what the cache chose to keep.
 */
final class Forecast {
  /** A prime. Neighbouring ids arrived together and are alike, which would sway the model. */
  private static final int STRIDE = 1_000_003;

  /** An absence is worth reporting once the unreported part is this share of it. */
  private static final float MIN_NEWS = 0.25f;

  private final CacheView cache;
  private final Traits traits;
  private final HazardModel model;
  private final Watchlist watchlist = new Watchlist();
  private final double[] idCount;
  private final double[] scratch = new double[Traits.COUNT];
  private int hand;

  Forecast(CacheView cache) {
    this.cache = cache;
    this.traits = new Traits(cache.columns());
    this.model = new HazardModel(cache.columns());
    this.idCount = cache.columns().totals("id_count", 1);
  }

  /** Learns from a request, for an object of so many times the mean size. */
  void onRequest(Request request, float relativeSize) {
    watchlist.tick();
    int owner = watchlist.ownerFor(request.id);
    // Half of a sample is drawn by objects, and half by bytes.
    float weight = 1 + relativeSize;
    if (owner == request.id) {
      learn(owner, cache.now() - request.previous, true);
      watchlist.watch(owner, weight);
    } else if (watchlist.deservesSlot(request.id, weight)) {
      learn(owner, age(owner), false);
      watchlist.watch(request.id, weight);
    }
    remember(request);
    sweep();
  }

  /** Notes an object that entered, which need not have been requested. */
  void onInsert(Request request) {
    if (!traits.knows(request.id)) {
      remember(request);
    }
  }

  /** The requests since an object's latest. */
  long age(int id) {
    return cache.now() - cache.lastRequest(id);
  }

  float requestCount(int id) {
    return traits.requestCount(id);
  }

  /** A known object's share of the next {@code horizon} requests. */
  float rate(int id, float horizon) {
    traits.read(id, scratch);
    float age = (float) age(id);
    return model.rate(scratch, age, age + horizon);
  }

  /** About the chance of a request for a known object among the next so many. */
  float chance(int id, float requests) {
    float expected = rate(id, requests) * requests;
    return expected / (1 + expected);
  }

  /** What {@link #rate} will say once this request has been reported. */
  float rateAfter(Request request, float horizon) {
    traits.preview(request, cache.now() + 1, scratch);
    return model.rate(scratch, 0, horizon);
  }

  private void remember(Request request) {
    traits.record(request, cache.now());
    if (request.id >= idCount[0]) {
      idCount[0] = request.id + 1;
    }
  }

  private void sweep() {
    hand = (hand + STRIDE) % Math.min((int) idCount[0], Watchlist.SLOTS);
    if (watchlist.isQuiet(hand)) {
      return;
    }
    int id = watchlist.ownerFor(hand);
    long age = age(id);
    if (Math.min(age, watchlist.unlearned(id)) > MIN_NEWS * age) {
      learn(id, age, false);
      watchlist.markLearned(id, (long) (MIN_NEWS * age));
    }
  }

  private void learn(int id, long age, boolean requested) {
    if (traits.knows(id)) {
      traits.read(id, scratch);
      long from = Math.max(0, age - watchlist.unlearned(id));
      model.learn(scratch, (float) from, (float) age, requested);
    }
  }
}
