package io.squidpilot.engine.simulation;

import static java.util.Objects.requireNonNull;

import io.squidpilot.engine.policy.Bounds;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.trace.Trace;
import io.squidpilot.engine.trace.TracedObjects;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Runs policies over one trace, on as many cores as the heap has room for. */
public final class Simulator {
  /** A generous estimate of what a policy keeps for each object. */
  private static final long BYTES_PER_OBJECT = 160;

  private record Run(Aids aids, PolicySpec policy, long size) {}

  private final Trace trace;
  private final Conditions conditions;
  private final Aids aids;
  private final Map<Result, Spread> spreads = new ConcurrentHashMap<>();

  public Simulator(Trace trace, Conditions conditions) {
    this(trace, conditions, Aids.NONE);
  }

  public Simulator(Trace trace, Conditions conditions, Aids aids) {
    this.aids = aids;
    this.trace = trace;
    this.conditions = conditions;
  }

  /** The number of requests that {@link #compare} will report as progress. */
  public long work(List<PolicySpec> policies, List<Long> sizes) {
    return (long) trace.requests()
        * policies.stream()
            .mapToInt(p -> Replay.isUnlimited(p) ? 1 : sizes.size() * (aids.applyTo(p) ? 2 : 1))
            .sum();
  }

  Result run(PolicySpec policy, long size) {
    return compare(List.of(policy), List.of(size), done -> {}).get(0);
  }

  /** Squid's default policy, as exactly as the conditions describe it. */
  PolicySpec baseline() {
    return PolicySpec.parse(conditions.disk().sweep() == null ? "lru" : "squid-lru");
  }

  Result runUnaided(PolicySpec policy, long size) {
    return resultOf(
        new Replay(trace, conditions, Aids.NONE, policy, size).run(done -> {}), policy, size, null);
  }

  /** The margin between two results of this simulator. */
  public Margin margin(Result one, Result other) {
    Spread ours = requireNonNull(spreads.get(one));
    Spread theirs = requireNonNull(spreads.get(other));
    return new Margin(
        Units.percentOf(ours.hitMargin(theirs), (double) one.requests()),
        Units.percentOf(ours.byteMargin(theirs), (double) one.requestedBytes()));
  }

  /** How many times over the objects that may be stored would fill a cache of this size. */
  public double fills(long size) {
    DiskModel disk = conditions.disk();
    TracedObjects objects = trace.objects();
    double bytes = 0;
    for (int id = 0; id < objects.count(); id++) {
      long largest = objects.largestSize(id);
      bytes += largest > disk.maxObjectBytes() ? 0 : (double) disk.footprint(largest);
    }
    return bytes / (double) disk.capacity(size);
  }

  /** A result for each size and policy, size by size. Progress is reported from any thread. */
  public List<Result> compare(List<PolicySpec> policies, List<Long> sizes, LongConsumer progress) {
    ExecutorService pool = newPool();
    try {
      List<CompletableFuture<Result>> runs = new ArrayList<>();
      Map<Run, CompletableFuture<Tally>> started = new HashMap<>();
      Function<Run, CompletableFuture<Tally>> start =
          run -> CompletableFuture.supplyAsync(() -> tally(run, progress), pool);
      for (long size : sizes) {
        for (PolicySpec policy : policies) {
          Run plain = new Run(Aids.NONE, policy, Replay.isUnlimited(policy) ? 0 : size);
          CompletableFuture<Tally> unaided = started.computeIfAbsent(plain, start);
          runs.add(
              aids.applyTo(policy)
                  ? start
                      .apply(new Run(aids, policy, size))
                      .thenCombine(unaided, (tally, base) -> resultOf(tally, policy, size, base))
                  : unaided.thenApply(tally -> resultOf(tally, policy, size, null)));
        }
      }
      return runs.stream().map(Simulator::join).toList();
    } finally {
      pool.shutdownNow();
    }
  }

  private Result resultOf(Tally tally, PolicySpec policy, long size, @Nullable Tally unaided) {
    Result result = tally.toResult(policy, size, unaided);
    spreads.put(result, tally.spread());
    return result;
  }

  private Tally tally(Run run, LongConsumer progress) {
    return Bounds.isBound(run.policy)
        ? new Bound(trace, conditions, run.policy, run.size).run(progress)
        : new Replay(trace, conditions, run.aids, run.policy, run.size).run(progress);
  }

  /** Waits for a result, and throws what the work threw. */
  static <T> T join(CompletableFuture<T> work) {
    try {
      return work.join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  ExecutorService newPool() {
    Runtime runtime = Runtime.getRuntime();
    long fitting = runtime.maxMemory() / (BYTES_PER_OBJECT * (trace.objects().count() + 1));
    return Executors.newFixedThreadPool(
        (int) Math.max(1, Math.min(runtime.availableProcessors(), fitting)));
  }
}
