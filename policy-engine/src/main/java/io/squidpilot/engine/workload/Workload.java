package io.squidpilot.engine.workload;

import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.trace.Access;
import io.squidpilot.engine.trace.Event;
import io.squidpilot.engine.trace.Trace;
import io.squidpilot.engine.trace.TraceCursor;
import io.squidpilot.engine.trace.TracedObjects;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The workload study of Arlitt, Friedrich and Jin. The names are those of the JSON output.
 *
 * @param requests every row of the log, of which the cacheable ones are described further
 * @param logged null if the log has no result tags
 */
public record Workload(
    String first,
    String last,
    long requests,
    long bytes,
    long cacheableRequests,
    long cacheableBytes,
    double cacheablePercent,
    double cacheableBytePercent,
    int uniqueObjects,
    long uniqueBytes,
    Traffic.@Nullable Logged logged,
    Traffic.Tunnels tunnels,
    List<MissedHosts.Host> topMissedHosts,
    Sizes sizes,
    Popularity popularity,
    List<Rereference> rereferences,
    Turnover turnover,
    DailyMisses dailyMisses) {
  private static final int TOP_HOSTS = 10;

  /** The share of repeated requests that came within some time of the object's previous one. */
  public record Rereference(long withinSeconds, double percent) {}

  /** A study without the daily misses. */
  public Workload(
      String first,
      String last,
      long requests,
      long bytes,
      long cacheableRequests,
      long cacheableBytes,
      double cacheablePercent,
      double cacheableBytePercent,
      int uniqueObjects,
      long uniqueBytes,
      Traffic.@Nullable Logged logged,
      Traffic.Tunnels tunnels,
      List<MissedHosts.Host> topMissedHosts,
      Sizes sizes,
      Popularity popularity,
      List<Rereference> rereferences,
      Turnover turnover) {
    this(
        first,
        last,
        requests,
        bytes,
        cacheableRequests,
        cacheableBytes,
        cacheablePercent,
        cacheableBytePercent,
        uniqueObjects,
        uniqueBytes,
        logged,
        tunnels,
        topMissedHosts,
        sizes,
        popularity,
        rereferences,
        turnover,
        DailyMisses.UNKNOWN);
  }

  /** Studies a log that all three arguments were made from. */
  public static Workload of(Trace trace, Traffic traffic, MissedHosts hosts) {
    TracedObjects objects = trace.objects();
    int[] counts = new int[objects.count()];
    long[] latestMillis = new long[objects.count()];
    Histogram gaps = new Histogram();
    Turnover.Tracker turnover =
        new Turnover.Tracker(counts.length, traffic.first(), traffic.last());
    DailyMisses.Tracker misses = new DailyMisses.Tracker(objects);
    long requests = 0;
    long bytes = 0;
    Event event = new Event();
    for (TraceCursor cursor = trace.cursor(); cursor.next(event); ) {
      misses.add(event);
      if (event.access != Access.UNCACHEABLE) {
        requests++;
        bytes += event.bytes;
        if (counts[event.id]++ > 0) {
          gaps.add((event.timeMillis - latestMillis[event.id] + 999) / 1000, 1);
        }
        latestMillis[event.id] = event.timeMillis;
        turnover.add(event.id, event.timeMillis);
      }
    }
    return new Workload(
        traffic.first().toString(),
        traffic.last().toString(),
        traffic.requests(),
        traffic.bytes(),
        requests,
        bytes,
        Units.roundedPercentOf(requests, traffic.requests()),
        Units.roundedPercentOf(bytes, traffic.bytes()),
        objects.count(),
        objects.uniqueBytes(),
        traffic.logged(),
        traffic.tunnels(),
        hosts.top(TOP_HOSTS),
        Sizes.of(objects, counts),
        Popularity.of(counts.clone()),
        gaps.limits().mapToObj(limit -> new Rereference(limit, gaps.percentUpTo(limit))).toList(),
        turnover.finish(),
        misses.finish());
  }
}
