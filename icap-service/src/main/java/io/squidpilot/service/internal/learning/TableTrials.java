package io.squidpilot.service.internal.learning;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.forecast.RateMiner;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.text.Units;
import it.unimi.dsi.fastutil.longs.Long2DoubleMap;
import it.unimi.dsi.fastutil.longs.Long2DoubleMaps;
import it.unimi.dsi.fastutil.longs.Long2DoubleOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * Mines a table from all but the latest requests, and tries it on those. It knows URLs only by
 * their hashes, and belongs to one background thread.
 */
final class TableTrials {
  private static final int MAX_URLS = 200_000;
  private static final double LEAST_EXPECTED = 0.1;
  private static final int MIN_TRIAL_REQUESTS = 500;
  private static final int MAX_TRIAL_REQUESTS = 50_000;

  /**
   * A trial is too short to fill a real disk, so its cache holds at most this share of what it asks
   * for.
   */
  private static final double TRIAL_SHARE = 0.1;

  /** A table may lose this many points on one measure, if it gains more on the other. */
  private static final double TOLERATED_LOSS = 0.5;

  record Seen(long urlHash, long size, long timeMillis) {}

  enum Result {
    RENEWED,
    KEPT,
    NONE,
    TOO_FEW_REQUESTS
  }

  /** The table that is to be in force, and what the new one gained over none. */
  record Verdict(Result result, Long2DoubleMap table, int requests, Score gain) {}

  /** In per cent. */
  record Score(double hits, double bytes) {
    Score minus(Score other) {
      return new Score(hits - other.hits, bytes - other.bytes);
    }

    boolean isAsGoodAs(Score other) {
      Score gain = minus(other);
      return gain.hits + gain.bytes >= 0 && Math.min(gain.hits, gain.bytes) >= -TOLERATED_LOSS;
    }
  }

  private final RateMiner<Long> miner;
  private final Deque<Seen> heldOut = new ArrayDeque<>();
  private long sinceTrial;

  TableTrials(Duration horizon) {
    miner = new RateMiner<>(horizon);
  }

  void add(List<Seen> requests) {
    heldOut.addAll(requests);
    sinceTrial += requests.size();
    mineAllBut(MAX_TRIAL_REQUESTS);
  }

  /** Chooses between a new table, the one in force and none. */
  Verdict renew(Long2DoubleMap current, PolicySpec policy, long capacity) {
    if (sinceTrial < 2 * MIN_TRIAL_REQUESTS) {
      return new Verdict(Result.TOO_FEW_REQUESTS, current, 0, new Score(0, 0));
    }
    // The table in force was made before any of these came.
    mineAllBut(Math.max(MIN_TRIAL_REQUESTS, sinceTrial / 4));
    sinceTrial = 0;
    Long2DoubleMap fresh = new Long2DoubleOpenHashMap();
    miner
        .forecast(LEAST_EXPECTED)
        .forEach(row -> fresh.put(row.getKey().longValue(), row.getValue().doubleValue()));

    LongSet urls = new LongOpenHashSet();
    long asked =
        heldOut.stream().filter(seen -> urls.add(seen.urlHash())).mapToLong(Seen::size).sum();
    long size = Math.max(1, Math.min(capacity, (long) (TRIAL_SHARE * (double) asked)));
    Score without = replay(Long2DoubleMaps.EMPTY_MAP, policy, size);
    Score withFresh = replay(fresh, policy, size);
    Score withCurrent = current.isEmpty() ? without : replay(current, policy, size);

    Score gain = withFresh.minus(without);
    if (withFresh.isAsGoodAs(without) && withFresh.isAsGoodAs(withCurrent)) {
      return new Verdict(Result.RENEWED, fresh, heldOut.size(), gain);
    }
    return !current.isEmpty() && withCurrent.isAsGoodAs(without)
        ? new Verdict(Result.KEPT, current, heldOut.size(), gain)
        : new Verdict(Result.NONE, Long2DoubleMaps.EMPTY_MAP, heldOut.size(), gain);
  }

  private void mineAllBut(long latest) {
    while (heldOut.size() > latest) {
      Seen seen = heldOut.remove();
      miner.add(seen.urlHash(), seen.timeMillis());
      if (miner.size() > MAX_URLS) {
        miner.keepAtMost(MAX_URLS / 2);
      }
    }
  }

  /** Counts only the second half, when the policy has had time to learn by itself. */
  private Score replay(Long2DoubleMap table, PolicySpec policy, long size) {
    Cache cache = policy.newCache(size, Runnable::run);
    Long2IntOpenHashMap ids = new Long2IntOpenHashMap();
    Request request = new Request();
    int warmUp = heldOut.size() / 2;
    double hits = 0;
    double hitBytes = 0;
    double bytes = 0;
    for (Seen seen : heldOut) {
      request.id = ids.getOrDefault(seen.urlHash(), ids.size());
      if (request.id == ids.size()) {
        ids.put(seen.urlHash(), request.id);
        cache.columns().ensureIds(ids.size());
        cache.policy().onAnnounce(request.id, table.get(seen.urlHash()));
      }
      request.urlHash = seen.urlHash();
      request.size = seen.size();
      request.timeMillis = seen.timeMillis();
      int hit = cache.access(request) ? 1 : 0;
      if (cache.now() > warmUp) {
        hits += hit;
        hitBytes += (double) (hit * seen.size());
        bytes += (double) seen.size();
      }
    }
    return new Score(
        Units.percentOf(hits, heldOut.size() - warmUp), Units.percentOf(hitBytes, bytes));
  }
}
