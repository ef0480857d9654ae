package io.squidpilot.engine.adaptive;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.cache.Revalidation;
import io.squidpilot.engine.state.ByteColumn;
import io.squidpilot.engine.state.IntColumn;

/**
 * When copies expire, and what a request for an expired one is likely to save.
 *
 * <p>The headers cannot tell the latter: an origin may ignore its own validators, and a
 * refresh_pattern may override the dates. So the outcomes are counted, by whether the object has a
 * validator and by how its last such request ended.
 */
final class Freshness {
  private static final int OUTCOMES = Revalidation.values().length;

  // An object's kind is its last outcome plus one, or 0, and this bit.
  private static final int LAST_OUTCOME = 3;
  private static final int HAS_VALIDATOR = 4;
  private static final int KINDS = 8;

  /** New dates have come before the miss was reported, and the old ones had passed. */
  private static final int HAD_EXPIRED = 8;

  /** The outcomes that count for each kind. Older ones fade. */
  private static final int MEMORY = 1024;

  /** Lifetimes are stored as logarithms, in so many steps for each doubling. */
  private static final int STEPS = 4;

  private static final int MIN_PACE_MEMORY = 1024;
  private static final int SECONDS = 0;
  private static final int SECONDS_PER_REQUEST = 1;

  private final CacheView cache;

  /** In epoch seconds, unsigned; 0 if unknown. */
  private final IntColumn expiries;

  private final ByteColumn lifetimes;
  private final ByteColumn states;
  private final double[] outcomes;
  private final double[] time;

  Freshness(CacheView cache) {
    this.cache = cache;
    this.expiries = cache.columns().ints("expires_at");
    this.lifetimes = cache.columns().bytes("lifetime");
    this.states = cache.columns().bytes("expiry_state");
    this.outcomes = cache.columns().totals("expiry_outcomes", KINDS * OUTCOMES);
    this.time = cache.columns().totals("wall_time", 2);
  }

  void onExpiry(int id, long atMillis, long lifetimeMillis) {
    setState(id, HAD_EXPIRED, secondsLeft(id) < 0 ? HAD_EXPIRED : 0);
    // A date past 2106 is as good as none.
    expiries.set(id, atMillis / 1000 < 0x1_0000_0000L ? (int) (atMillis / 1000) : 0);
    long steps = Math.round(STEPS * Base2.log(1 + Math.max(0, lifetimeMillis) / 1000f));
    lifetimes.set(id, (byte) Math.min(Byte.MAX_VALUE, steps));
  }

  void onInsert(int id) {
    setState(id, HAD_EXPIRED, 0);
  }

  /**
   * Moves the clock to a request. Returns whether that found the last copy expired, held or not.
   */
  boolean hasExpiredAt(Request request) {
    double seconds = request.timeMillis / 1000.0;
    if (seconds >= time[SECONDS] && time[SECONDS] > 0) {
      long memory = Math.min(cache.now(), Math.max(MIN_PACE_MEMORY, cache.objectCount()));
      time[SECONDS_PER_REQUEST] += (seconds - time[SECONDS] - time[SECONDS_PER_REQUEST]) / memory;
    }
    time[SECONDS] = seconds;
    return secondsLeft(request.id) < 0 || (states.get(request.id) & HAD_EXPIRED) != 0;
  }

  /** Learns from a request. A miss on an evicted copy says nothing of what it would have saved. */
  void onRequest(Request request, boolean held, boolean expired) {
    int id = request.id;
    if (expired && (held || request.revalidation != Revalidation.NONE)) {
      count(kindOf(id), request.revalidation);
      setState(id, LAST_OUTCOME, 1 + request.revalidation.ordinal());
    }
    if (request.revalidation == Revalidation.UNCHANGED && expiries.get(id) != 0) {
      double lifetime = Base2.power((float) lifetimes.get(id) / STEPS) - 1;
      expiries.set(id, (int) (long) (time[SECONDS] + lifetime));
    }
    if (!held) {
      setState(id, HAS_VALIDATOR, request.hasValidator ? HAS_VALIDATOR : 0);
    }
  }

  /** Negative once expired, and infinite if unknown. */
  double secondsLeft(int id) {
    int expiry = expiries.get(id);
    return expiry == 0 ? Double.POSITIVE_INFINITY : Integer.toUnsignedLong(expiry) - time[SECONDS];
  }

  /** The same in requests to the cache, at the recent pace. */
  float requestsLeft(int id) {
    double seconds = secondsLeft(id);
    return (float) (seconds <= 0 ? 0 : seconds / time[SECONDS_PER_REQUEST]);
  }

  /** The chance that an expired copy is served without asking the origin. */
  float chanceOfNoTrip(int id) {
    return chanceOf(kindOf(id), Revalidation.NONE);
  }

  /** The chance that an expired copy's body need not be fetched. */
  float chanceOfNoBody(int id) {
    return 1 - chanceOf(kindOf(id), Revalidation.REPLACED);
  }

  /** Starts from one imagined case of each outcome, and a few more of the obvious one. */
  private float chanceOf(int kind, Revalidation outcome) {
    Revalidation byHeaders =
        (kind & HAS_VALIDATOR) != 0 ? Revalidation.UNCHANGED : Revalidation.REPLACED;
    int obvious = (kind & LAST_OUTCOME) == 0 ? byHeaders.ordinal() : (kind & LAST_OUTCOME) - 1;
    double imagined = outcome.ordinal() == obvious ? 1 + OUTCOMES : 1;
    return (float)
        ((outcomes[kind * OUTCOMES + outcome.ordinal()] + imagined) / (seen(kind) + 2 * OUTCOMES));
  }

  private void count(int kind, Revalidation outcome) {
    if (seen(kind) >= MEMORY) {
      for (int i = 0; i < OUTCOMES; i++) {
        outcomes[kind * OUTCOMES + i] /= 2;
      }
    }
    outcomes[kind * OUTCOMES + outcome.ordinal()]++;
  }

  private double seen(int kind) {
    double sum = 0;
    for (int i = 0; i < OUTCOMES; i++) {
      sum += outcomes[kind * OUTCOMES + i];
    }
    return sum;
  }

  private int kindOf(int id) {
    return states.get(id) & (KINDS - 1);
  }

  private void setState(int id, int mask, int bits) {
    states.set(id, (byte) ((states.get(id) & ~mask) | bits));
  }
}
