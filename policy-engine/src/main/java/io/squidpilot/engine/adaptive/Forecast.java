package io.squidpilot.engine.adaptive;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.state.IntColumn;
import java.util.function.IntConsumer;

/**
 * Says how often an object will be requested, and keeps the {@link HazardModel} learning.
 *
 * <p>A request teaches the model how long its object was away. Objects that stay away would never
 * be heard of, so a hand sweeps over all known ones, held or not, and reports their absence. What
 * is learned thus does not depend on what the cache chose to keep.
 */
final class Forecast {
  private static final int VISITS_PER_REQUEST = 3;

  /** A prime. Neighbouring ids arrived together and are alike, which would sway the model. */
  private static final int STRIDE = 1_000_003;

  /** An absence is worth reporting once the unreported part is this share of it. */
  private static final float MIN_NEWS = 0.1f;

  private final CacheView cache;
  private final IntConsumer onVisit;
  private final Traits traits;
  private final HazardModel model;
  private final double[] idCount;
  private final float[] scratch = new float[Traits.COUNT];

  /**
   * The tick up to which each object's absence has been learned. It is not saved, or the sweep
   * would keep the store busy: a restart counts all earlier absence as learned.
   */
  private final IntColumn learnedUntil;

  private int tick;
  private int hand;

  /** Creates a forecast that tells {@code onVisit} of each object whose absence it learns from. */
  Forecast(CacheView cache, IntConsumer onVisit) {
    this.cache = cache;
    this.onVisit = onVisit;
    this.traits = new Traits(cache.columns());
    this.model = new HazardModel(cache.columns());
    this.idCount = cache.columns().totals("id_count", 1);
    this.learnedUntil = cache.columns().links();
  }

  void onRequest(Request request) {
    tick++;
    if (traits.knows(request.id)) {
      learn(request.id, cache.now() - request.previous, true);
    }
    remember(request);
  }

  /** Notes an object that entered, which need not have been requested. */
  void onInsert(Request request) {
    if (!traits.knows(request.id)) {
      remember(request);
    }
  }

  /** Moves the hand on. Call it once for each request. */
  void sweep() {
    for (int i = 0; i < VISITS_PER_REQUEST; i++) {
      hand = (hand + STRIDE) % (int) idCount[0];
      long age = age(hand);
      if (traits.knows(hand) && Math.min(age, unlearned(hand)) > MIN_NEWS * age) {
        learn(hand, age, false);
        onVisit.accept(hand);
      }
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

  /** What {@link #rate} will say once this request has been reported. */
  float rateAfter(Request request, float horizon) {
    traits.preview(request, cache.now() + 1, scratch);
    return model.rate(scratch, 0, horizon);
  }

  private void remember(Request request) {
    traits.record(request, cache.now());
    learnedUntil.set(request.id, tick);
    idCount[0] = Math.max(idCount[0], request.id + 1);
  }

  private void learn(int id, long age, boolean requested) {
    traits.read(id, scratch);
    model.learn(scratch, (float) Math.max(0, age - unlearned(id)), (float) age, requested);
    learnedUntil.set(id, tick);
  }

  private long unlearned(int id) {
    return Integer.toUnsignedLong(tick - learnedUntil.get(id));
  }
}
