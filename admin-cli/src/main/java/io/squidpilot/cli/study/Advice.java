package io.squidpilot.cli.study;

import static java.util.stream.Collectors.joining;

import io.squidpilot.engine.simulation.Margin;
import io.squidpilot.engine.simulation.Recommendation;
import io.squidpilot.engine.simulation.Result;
import io.squidpilot.engine.simulation.Simulator;
import io.squidpilot.engine.text.Units;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Says in plain words which policy to run and what more disk would bring, or that it cannot. */
final class Advice {
  /** Figures are shown to a tenth of a point, and a smaller lead is worth nothing. */
  private static final double MIN_LEAD_POINTS = 0.1;

  /** Nobody keeps logs for more than this many times as long. */
  private static final int MAX_LOG_FACTOR = 50;

  private static final int MAX_NAMED = 3;

  private record Goal(
      String name, ToDoubleFunction<Result> ratio, ToDoubleFunction<Margin> margin) {
    double of(Result result) {
      return ratio.applyAsDouble(result);
    }
  }

  private static final Goal HITS = new Goal("hits", Result::hitPercent, Margin::hitPoints);
  private static final Goal BYTES =
      new Goal("bytes", Result::byteHitPercent, Margin::byteHitPoints);

  private final Simulator simulator;
  private final Duration span;
  private final List<Result> results;
  private final List<Result> online;

  /** The results must be the simulator's own, over a log that covers {@code span}. */
  Advice(List<Result> results, Simulator simulator, Duration span) {
    this.simulator = simulator;
    this.span = span;
    this.results = results;
    this.online = results.stream().filter(result -> !result.yardstick()).toList();
  }

  /** Judges the middle one of the sizes that the log fills. Empty if only yardsticks were run. */
  List<String> onPolicies() {
    long[] sizes = sizes().filter(size -> simulator.fills(size) > 1).toArray();
    if (sizes.length == 0) {
      return List.of();
    }
    int middle = sizes.length / 2;
    Recommendation best = Recommendation.at(sizes[middle], results, simulator);
    List<String> advice = new ArrayList<>();
    advice.add(verdict(HITS, best.forHits(), best.lru()));
    advice.add(verdict(BYTES, best.forBytes(), best.lru()));
    if (simulator.fills(sizes[middle]) < 2) {
      advice.add(
          "This log does not fill that size twice, so over a longer time the policies would differ"
              + " more.");
    }
    if (middle + 1 < sizes.length) {
      List<Result> larger = at(sizes[middle + 1]).toList();
      advice.add(
          "With %s of disk, the best policies would reach %s of hits and %s of bytes."
              .formatted(
                  Units.bytes(sizes[middle + 1]), highest(larger, HITS), highest(larger, BYTES)));
    }
    return advice;
  }

  /** Names the smallest size that the log is too short to fill, if there is one. */
  List<String> onSizes() {
    return sizes()
        .filter(size -> simulator.fills(size) <= 1)
        .limit(1)
        .mapToObj(
            size ->
                "We cannot tell which policy is best at %s, or what that much disk would bring: %s"
                    .formatted(Units.bytes(size), Doubts.unfilled(simulator.fills(size), span)))
        .toList();
  }

  private String verdict(Goal goal, Recommendation.Winner winner, Result lru) {
    Result best = goal.of(winner.result()) > goal.of(lru) ? winner.result() : lru;
    String start = "For %s at %s".formatted(goal.name, Units.bytes(best.sizeBytes()));
    List<Result> close =
        Stream.concat(Stream.of(lru), at(best.sizeBytes()))
            .distinct()
            .filter(
                other ->
                    !other.equals(best)
                        && goal.of(best) - goal.of(other) <= margin(goal, best, other))
            .sorted(Comparator.comparingDouble(other -> -goal.of(other)))
            .toList();
    if (close.isEmpty()) {
      return best.equals(lru)
          ? "%s, keep Squid's default LRU: no policy tried beats its %s."
              .formatted(start, percent(goal, lru))
          : "%s, use %s: %s against %s"
              .formatted(start, name(best), percent(goal, best), againstLru(goal, winner, lru));
    }
    return "%s, we cannot tell %s (%s) from %s: %s %s"
        .formatted(
            start,
            name(best),
            percent(goal, best),
            close.stream()
                .limit(MAX_NAMED)
                .map(other -> "%s (%s)".formatted(name(other), percent(goal, other)))
                .collect(joining(" or ")),
            settling(goal, best, close.get(0)),
            best.equals(lru) || close.contains(lru)
                ? "This log gives no reason to leave Squid's default LRU."
                : "But %s is clearly ahead of the %s"
                    .formatted(name(best), againstLru(goal, winner, lru)));
  }

  private String againstLru(Goal goal, Recommendation.Winner winner, Result lru) {
    Long needed = winner.lruSizeBytes();
    return String.format(
        Locale.ROOT,
        "%s for Squid's default LRU, which %s. That lead has a margin of error of %.1f points.",
        percent(goal, lru),
        needed == null
            ? "could not match it with any disk"
            : String.format(
                Locale.ROOT,
                "would need %s (%.1f times the disk) to match it",
                Units.bytes(needed),
                (double) needed / lru.sizeBytes()),
        margin(goal, winner.result(), lru));
  }

  /** The margin shrinks with the square root of the log's length. */
  private String settling(Goal goal, Result best, Result next) {
    double lead = goal.of(best) - goal.of(next);
    double margin = margin(goal, best, next);
    double factor = Math.max(2, Math.ceil(Math.pow(margin / lead, 2)));
    String noise =
        String.format(Locale.ROOT, "the lead is within this log's noise of %.1f points.", margin);
    if (lead < MIN_LEAD_POINTS || factor > MAX_LOG_FACTOR) {
      return noise + " It would take a far longer log to settle it, so either will do.";
    }
    return "%s A log about %d times as long%s would settle it."
        .formatted(
            noise,
            (long) factor,
            span.isZero() ? "" : " (" + Doubts.roughly(span.multipliedBy((long) factor)) + ")");
  }

  private double margin(Goal goal, Result one, Result other) {
    return Math.max(MIN_LEAD_POINTS, goal.margin.applyAsDouble(simulator.margin(one, other)));
  }

  private LongStream sizes() {
    return online.stream().mapToLong(Result::sizeBytes).distinct().sorted();
  }

  private Stream<Result> at(long size) {
    return online.stream().filter(result -> result.sizeBytes() == size);
  }

  private static String name(Result result) {
    return result.policy() + (result.prefetch() == null ? "" : " with prefetching");
  }

  private static String percent(Goal goal, Result result) {
    return Units.percent(goal.of(result));
  }

  private static String highest(List<Result> results, Goal goal) {
    return Units.percent(results.stream().mapToDouble(goal::of).max().orElseThrow());
  }
}
