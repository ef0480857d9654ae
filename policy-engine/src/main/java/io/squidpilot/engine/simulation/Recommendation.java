package io.squidpilot.engine.simulation;

import io.squidpilot.engine.policy.PolicySpec;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.function.LongFunction;
import java.util.function.LongPredicate;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The best policies that a proxy can run at one size.
 *
 * @param forHits the policy with the highest hit ratio
 * @param forBytes the policy with the highest byte hit ratio
 */
public record Recommendation(Result lru, Winner forHits, Winner forBytes) {

  /** The search for LRU's size ends when it is known to this factor. */
  private static final double PRECISION = 1.03;

  /** A policy's result, and the size at which LRU matches it; null if none does. */
  public record Winner(Result result, @Nullable Long lruSizeBytes) {}

  /**
   * Judges the results at one size, of which at least one must be of an online policy. LRU runs
   * without the simulator's aids, since Squid's has none.
   */
  public static Recommendation at(long size, List<Result> results, Simulator simulator) {
    List<Result> online =
        results.stream().filter(r -> r.sizeBytes() == size && !r.yardstick()).toList();
    PolicySpec baseline = simulator.baseline();
    Map<Long, CompletableFuture<Result>> known = new ConcurrentHashMap<>();
    results.stream()
        .filter(result -> result.policy().equals(baseline.toString()) && result.gain() == null)
        .forEach(
            result -> known.put(result.sizeBytes(), CompletableFuture.completedFuture(result)));
    ExecutorService pool = simulator.newPool();
    try {
      LongFunction<Result> lru =
          bytes ->
              Simulator.join(
                  known.computeIfAbsent(
                      bytes,
                      b ->
                          CompletableFuture.supplyAsync(
                              () -> simulator.runUnaided(baseline, b), pool)));
      // Each search waits for one replay after another, so the two run side by side.
      CompletableFuture<Winner> forHits =
          CompletableFuture.supplyAsync(() -> winner(online, Result::hitPercent, lru));
      Winner forBytes = winner(online, Result::byteHitPercent, lru);
      return new Recommendation(lru.apply(size), Simulator.join(forHits), forBytes);
    } finally {
      pool.shutdownNow();
    }
  }

  private static Winner winner(
      List<Result> results, ToDoubleFunction<Result> ratio, LongFunction<Result> lru) {
    Result best = Collections.max(results, Comparator.comparingDouble(ratio));
    LongPredicate matches =
        size -> ratio.applyAsDouble(lru.apply(size)) >= ratio.applyAsDouble(best);
    long low = best.sizeBytes();
    long high = low;
    while (!matches.test(high)) {
      if (lru.apply(high).misses().capacity() == 0 || high > Long.MAX_VALUE / 16) {
        return new Winner(best, null);
      }
      low = high;
      high *= 4;
    }
    while (high > PRECISION * low && high - low > 1) {
      long middle = Math.max(low + 1, (long) Math.sqrt((double) low * high));
      if (matches.test(middle)) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return new Winner(best, high);
  }
}
