package io.squidpilot.engine.adaptive;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Policy;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.cache.Revalidation;
import io.squidpilot.engine.state.ByteColumn;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one hit on an object saves, by the measure of a {@link Goal}. */
final class Savings {
  static final float MIB = 1 << 20;

  /** About how many of the latest requests a mean covers. */
  private static final int MEMORY = 1 << 20;

  /** Times and ratios are stored as logarithms, in so many steps for each doubling. */
  private static final int STEPS = 6;

  private static final float LATEST_HIT_WEIGHT = 0.25f;

  /** One fetch says little about the next, so the mean of all fetches has this much say. */
  private static final float MEAN_TIME_SHARE = 0.25f;

  private static final int MEAN_SIZE = 0;
  private static final int MEAN_TIME = 1;
  private static final int FETCHES = 2;

  private final CacheView cache;
  private final Goal goal;
  private final Freshness freshness;
  private final ByteColumn fetchTimes;
  private final double[] means;

  /** The share of an object's size that is sent: less with padding to blocks, ranges and 304s. */
  private final ByteColumn transferRatios;

  /** Null unless the goal is {@link Goal#AUTO}. */
  private final @Nullable Balance balance;

  Savings(CacheView cache, Goal goal, Freshness freshness) {
    this.cache = cache;
    this.goal = goal;
    this.freshness = freshness;
    this.fetchTimes = cache.columns().bytes("fetch_time");
    this.transferRatios = cache.columns().bytes("transfer_ratio");
    this.means = cache.columns().totals("saving_means", 3);
    this.balance = goal.equals(Goal.AUTO) ? new Balance(cache) : null;
  }

  /** A size over the mean of those requested. */
  float relative(float size) {
    return size / (float) (means[MEAN_SIZE] > 1 ? means[MEAN_SIZE] : 1);
  }

  void onForget(int id) {
    if (balance != null) {
      balance.onForget(id);
    }
  }

  private void onRequest(Request request, boolean held) {
    boolean expired = freshness.hasExpiredAt(request);
    if (balance != null) {
      boolean unknown = expired && !held;
      float trip = request.revalidation == Revalidation.NONE ? 1 : 0;
      float body = request.revalidation == Revalidation.REPLACED ? 0 : 1;
      balance.onRequest(
          request,
          held,
          unknown ? trip * freshness.chanceOfNoTrip(request.id) : trip,
          unknown ? body * freshness.chanceOfNoBody(request.id) : body);
    }
    freshness.onRequest(request, held, expired);
    means[MEAN_SIZE] += (request.size - means[MEAN_SIZE]) / Math.min(cache.now(), MEMORY);
  }

  void onHit(Request hit) {
    onRequest(hit, true);
    float ratio = transferRatio(hit.id);
    setTransferRatio(hit.id, ratio + LATEST_HIT_WEIGHT * (transferRatioOf(hit) - ratio));
  }

  void onFetch(Request miss) {
    onRequest(miss, false);
    setTransferRatio(miss.id, transferRatioOf(miss));
    if (miss.elapsedMillis > 0) {
      means[MEAN_TIME] +=
          (miss.elapsedMillis - means[MEAN_TIME]) / Math.min(++means[FETCHES], MEMORY);
      fetchTimes.set(miss.id, toByte(1 + STEPS * Base2.log(ownTime(miss.id, miss.elapsedMillis))));
    }
  }

  /**
   * The saving in requests, MiB or milliseconds; for a blend, in average requests.
   *
   * @param fresh the chance that the hit comes before the copy expires
   */
  float ofHeld(int id, float fresh) {
    float trip = fresh < 1 ? fresh + (1 - fresh) * freshness.chanceOfNoTrip(id) : 1;
    float body = fresh < 1 ? fresh + (1 - fresh) * freshness.chanceOfNoBody(id) : 1;
    return of(id, trip, body * cache.size(id) * transferRatio(id), 0);
  }

  /** The same for an object whose miss has not been reported yet. */
  float ofNewcomer(Request miss) {
    return of(miss.id, 1, miss.size * transferRatioOf(miss), miss.elapsedMillis);
  }

  private float of(int id, float trips, float bytes, int elapsedMillis) {
    if (balance != null) {
      float weight = balance.byteWeight();
      return (trips + weight * relative(bytes)) / (1 + weight);
    }
    float millis = goal.time() > 0 ? trips * expectedTime(id, elapsedMillis) : 0;
    if (goal.isBlend()) {
      return goal.hits() * trips
          + goal.bytes() * relative(bytes)
          + goal.time() * millis / meanTime();
    }
    if (goal.time() > 0) {
      return millis;
    }
    return goal.bytes() > 0 ? bytes / MIB : trips;
  }

  List<Policy.Term> explain(int id, float fresh) {
    String name = "requests that a hit saves";
    if (balance != null || goal.isBlend()) {
      name = "worth of a hit under the blended goal";
    } else if (goal.time() > 0) {
      name = "milliseconds that a hit saves";
    } else if (goal.bytes() > 0) {
      name = "MiB that a hit saves";
    }
    Policy.Term saving = new Policy.Term(name, ofHeld(id, fresh));
    return balance == null
        ? List.of(saving)
        : List.of(new Policy.Term("weight of bytes against hits", balance.byteWeight()), saving);
  }

  private float expectedTime(int id, int elapsedMillis) {
    return MEAN_TIME_SHARE * meanTime() + (1 - MEAN_TIME_SHARE) * ownTime(id, elapsedMillis);
  }

  private float ownTime(int id, int elapsedMillis) {
    int steps = fetchTimes.get(id);
    if (steps == 0) {
      return elapsedMillis > 0 ? elapsedMillis : meanTime();
    }
    float known = Base2.power((steps - 1f) / STEPS);
    return elapsedMillis > 0 ? (known + elapsedMillis) / 2 : known;
  }

  private float transferRatio(int id) {
    return Base2.power((float) transferRatios.get(id) / STEPS);
  }

  private void setTransferRatio(int id, float ratio) {
    transferRatios.set(id, toByte(STEPS * Base2.log(ratio)));
  }

  /** No copy can save more than its own size, whatever a log says. */
  private static float transferRatioOf(Request request) {
    return request.sent == 0 ? 1 : Math.min(1, (float) request.sent / request.size);
  }

  private static byte toByte(float steps) {
    return (byte) Math.max(Byte.MIN_VALUE, Math.min(Byte.MAX_VALUE, Math.round(steps)));
  }

  private float meanTime() {
    return (float) Math.max(1, means[MEAN_TIME]);
  }
}
