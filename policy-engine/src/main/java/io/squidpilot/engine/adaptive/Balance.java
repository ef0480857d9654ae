package io.squidpilot.engine.adaptive;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Request;

/**
 * Weighs bytes against hits so that the cache stays ahead of the best of its {@link Rivals} on
 * both.
 *
 * <p>Each measure is weighted by the inverse of the lead on it. That maximises the product of the
 * two leads (Nash's bargaining solution): a wide lead is traded for a narrow one, but not at any
 * price, and the weight settles without a rate of change that would need tuning.
 */
final class Balance {
  private static final int REQUESTS_PER_UPDATE = 64;

  /** Evidence fades by half in so many requests for each held object, or in the minimum. */
  private static final int HALF_LIFE = 64;

  private static final int MIN_HALF_LIFE = 1 << 18;

  /** A lead is believed in full only after many more requests than these. */
  private static final int PRIOR_REQUESTS = 2000;

  /** A lead of one point may be luck. */
  private static final double NOISE = 0.01;

  /** Neither measure counts for more than 16 times the other. */
  private static final int MAX_TILT = 4;

  /**
   * A store that evicts at random has none of the rivals. It is easily beaten on hits, and less so
   * on bytes.
   */
  private static final float WEIGHT_AGAINST_RANDOM = 3;

  // Each measure has what was requested, and then the lead over each rival.
  private static final int REQUESTED = 0;
  private static final int LEADS = 1;

  private final CacheView cache;
  private final Rivals rivals;
  private final boolean[] heldByRival = new boolean[Rivals.COUNT];
  private final double[] hits;
  private final double[] bytes;

  /** The logarithm of the weight. */
  private final double[] tilt;

  Balance(CacheView cache) {
    this.cache = cache;
    this.rivals = new Rivals(cache);
    this.hits = cache.columns().totals("hit_leads", LEADS + Rivals.COUNT);
    this.bytes = cache.columns().totals("byte_leads", LEADS + Rivals.COUNT);
    this.tilt = cache.columns().totals("byte_tilt", 1);
  }

  /** What a point of the byte hit ratio is worth, in points of the hit ratio. */
  float byteWeight() {
    return cache.evictsAtRandom() ? WEIGHT_AGAINST_RANDOM : Base2.power((float) tilt[0]);
  }

  /** Counts a request, of which a copy saves or would have saved these shares. */
  void onRequest(Request request, boolean hit, float tripShare, float bodyShare) {
    float weight = rivals.follow(request, heldByRival);
    if (!rivals.areWarm()) { // As after a restart, when the saved weight holds.
      return;
    }
    long sent = request.sent > 0 ? request.sent : request.size;
    hits[REQUESTED]++;
    bytes[REQUESTED] += sent;
    for (int i = 0; weight > 0 && i < Rivals.COUNT; i++) {
      if (heldByRival[i] != hit) {
        double lead = hit ? weight : -weight;
        hits[LEADS + i] += lead * tripShare;
        bytes[LEADS + i] += lead * bodyShare * sent;
      }
    }
    if (cache.now() % REQUESTS_PER_UPDATE == 0) {
      update();
    }
  }

  void onForget(int id) {
    rivals.forget(id);
  }

  private void update() {
    double trust = hits[REQUESTED] / (hits[REQUESTED] + PRIOR_REQUESTS);
    float ratio = (float) (softened(trust * lead(hits)) / softened(trust * lead(bytes)));
    tilt[0] = Math.max(-MAX_TILT, Math.min(MAX_TILT, Base2.log(ratio)));

    double halfLife = Math.max(MIN_HALF_LIFE, (double) HALF_LIFE * cache.objectCount());
    double kept = Math.pow(0.5, REQUESTS_PER_UPDATE / halfLife);
    for (int i = 0; i < hits.length; i++) {
      hits[i] *= kept;
      bytes[i] *= kept;
    }
  }

  /** The lead over the best rival, as a share of what was requested. */
  private static double lead(double[] measure) {
    double least = measure[LEADS];
    for (int i = 1; i < Rivals.COUNT; i++) {
      least = Math.min(least, measure[LEADS + i]);
    }
    return least / measure[REQUESTED];
  }

  /** The lead where it is clear, going smoothly towards zero where the cache is behind. */
  private static double softened(double lead) {
    return (lead + Math.hypot(lead, NOISE)) / 2;
  }
}
