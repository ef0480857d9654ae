package io.squidpilot.harness.bench;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.policy.Policies;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.policy.PolicyType;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/**
 * The time that each policy takes for a request, evictions and learning included, with a full cache
 * of a tenth of the objects' bytes. Run its main, which takes JMH's options and finds the policies.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(
    value = 1,
    jvmArgsAppend = {"-XX:+UseParallelGC", "-Xmx2g"})
@SuppressWarnings("NullAway.Init") // JMH calls fill first.
public class PolicyBench {
  private static final int REQUESTS_PER_OBJECT = 7;

  @Param("lru")
  String policy;

  @Param({"100000", "1000000"})
  int objects;

  private final Request request = new Request();
  private int[] trace;
  private int position;
  private Cache cache;

  public static void main(String[] arguments) throws CommandLineOptionException, RunnerException {
    CommandLineOptions given = new CommandLineOptions(arguments);
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .parent(given)
            .include(PolicyBench.class.getName())
            .shouldFailOnError(true);
    if (!given.getParameter("policy").hasValue()) {
      options.param(
          "policy",
          Policies.all().stream()
              .filter(PolicyType::online)
              .map(PolicyType::name)
              .toArray(String[]::new));
    }
    new Runner(options.build()).run();
  }

  /** Plays the trace once. The measurement goes round it again, without a first request. */
  @Setup
  public void fill() {
    int requests = REQUESTS_PER_OBJECT * objects;
    trace =
        IntStream.generate(new SyntheticTraffic(requests, objects)::next).limit(requests).toArray();
    long bytes = IntStream.range(0, objects).mapToLong(SyntheticTraffic::sizeOf).sum();
    cache = PolicySpec.parse(policy).newCache(bytes / 10, Runnable::run);
    cache.columns().ensureIds(objects);
    for (int i = 0; i < requests; i++) {
      access();
    }
  }

  @Benchmark
  public boolean access() {
    int object = trace[position];
    position = position + 1 == trace.length ? 0 : position + 1;
    request.id = object;
    request.size = SyntheticTraffic.sizeOf(object);
    request.timeMillis += 7;
    request.urlHash = HashCommon.mix((long) object);
    request.site = SyntheticTraffic.siteOf(object);
    return cache.access(request);
  }
}
