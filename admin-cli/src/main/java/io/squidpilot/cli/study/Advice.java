package io.squidpilot.cli.study;

import io.squidpilot.engine.simulation.Recommendation;
import io.squidpilot.engine.simulation.Result;
import io.squidpilot.engine.simulation.Simulator;
import io.squidpilot.engine.text.Units;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;

/** Says in plain words which policy to run, and what more disk would bring. */
final class Advice {
  private Advice() {}

  /** Judges the results at the middle one of the sizes. Empty if only yardsticks were run. */
  static List<String> on(List<Result> results, Simulator simulator) {
    List<Result> online = results.stream().filter(result -> !result.yardstick()).toList();
    if (online.isEmpty()) {
      return List.of();
    }
    long[] sizes = online.stream().mapToLong(Result::sizeBytes).distinct().sorted().toArray();
    int middle = sizes.length / 2;
    Recommendation best = Recommendation.at(sizes[middle], results, simulator);
    List<String> advice = new ArrayList<>();
    advice.add(verdict("hits", best.forHits(), best.lru(), Result::hitPercent));
    advice.add(verdict("bytes", best.forBytes(), best.lru(), Result::byteHitPercent));
    if (middle + 1 < sizes.length) {
      List<Result> larger =
          online.stream().filter(r -> r.sizeBytes() == sizes[middle + 1]).toList();
      advice.add(
          "With %s of disk, the best policies would reach %s of hits and %s of bytes."
              .formatted(
                  Units.bytes(sizes[middle + 1]),
                  highest(larger, Result::hitPercent),
                  highest(larger, Result::byteHitPercent)));
    }
    return advice;
  }

  private static String verdict(
      String goal, Recommendation.Winner winner, Result lru, ToDoubleFunction<Result> ratio) {
    Result best = winner.result();
    String start = "For %s at %s".formatted(goal, Units.bytes(best.sizeBytes()));
    String lruRatio = Units.percent(ratio.applyAsDouble(lru));
    if (ratio.applyAsDouble(best) <= ratio.applyAsDouble(lru)) {
      return "%s, keep Squid's default LRU: no policy tried beats its %s."
          .formatted(start, lruRatio);
    }
    Long needed = winner.lruSizeBytes();
    return "%s, use %s: %s against %s for Squid's default LRU, which %s."
        .formatted(
            start,
            best.policy() + (best.prefetch() == null ? "" : " with prefetching"),
            Units.percent(ratio.applyAsDouble(best)),
            lruRatio,
            needed == null
                ? "no amount of disk lets match it"
                : String.format(
                    Locale.ROOT,
                    "would need %s (%.1f times the disk) to match it",
                    Units.bytes(needed),
                    (double) needed / best.sizeBytes()));
  }

  private static String highest(List<Result> results, ToDoubleFunction<Result> ratio) {
    return Units.percent(results.stream().mapToDouble(ratio).max().orElseThrow());
  }
}
