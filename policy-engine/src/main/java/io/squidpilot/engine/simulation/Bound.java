package io.squidpilot.engine.simulation;

import io.squidpilot.engine.policy.Bounds;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.trace.Access;
import io.squidpilot.engine.trace.Event;
import io.squidpilot.engine.trace.Trace;
import io.squidpilot.engine.trace.TraceCursor;
import java.util.function.LongConsumer;
import java.util.function.Predicate;

/**
 * The most that any policy could save: PFOO-L (Berger, Beckmann and Harchol-Balter, 2018).
 *
 * <p>A hit costs the object's size times the requests since its previous one, and a cache has its
 * capacity times all requests to spend. The bound buys the cheapest hits first, as if room that is
 * idle at one time could be used at another. One pass adds up the costs by price, and a second
 * counts the hits.
 */
final class Bound {
  private static final int BANDS_PER_DOUBLING = 64;
  private static final int MAX_DOUBLINGS = 80;

  /** How much dearer than another a hit of the same band can be. */
  private static final double BAND_WIDTH = Math.pow(2, 1.0 / BANDS_PER_DOUBLING);

  private final Trace trace;
  private final DiskModel disk;
  private final Predicate<Event> excepted;
  private final boolean forBytes;
  private final long capacity;
  private final long warmUp;

  /** For each band of prices, the cost of its hits, and after {@link #allot} what it may spend. */
  private final double[] costs = new double[2 * MAX_DOUBLINGS * BANDS_PER_DOUBLING];

  Bound(Trace trace, Conditions conditions, PolicySpec bound, long size) {
    this.trace = trace;
    this.disk = conditions.disk();
    this.excepted = trace.matcherFor(conditions.exceptionsOf(bound));
    this.forBytes = Bounds.isForBytes(bound);
    this.capacity = disk.capacity(size);
    this.warmUp = (long) (trace.requests() * conditions.warmUpPercent() / 100);
  }

  Tally run(LongConsumer progress) {
    long requests =
        scan(
            (event, cost, first, barred) -> {
              if (cost > 0) {
                costs[bandOf(event, cost)] += cost;
              }
            });
    allot((double) capacity * (double) requests);
    Tally tally = new Tally(trace.requests() - warmUp);
    scan(
        (event, cost, first, barred) -> {
          tally.request(event);
          if (cost > 0 && costs[bandOf(event, cost)] > 0) {
            costs[bandOf(event, cost)] -= cost;
            tally.hit(event);
          } else {
            tally.miss(event, first, barred);
          }
        });
    progress.accept(trace.requests());
    return tally;
  }

  private void allot(double budget) {
    double left = budget;
    for (int band = 0; band < costs.length; band++) {
      double cost = costs[band];
      // The last band is bought in order of time and not of price, so it gets a little more.
      costs[band] = left >= cost ? Double.POSITIVE_INFINITY : left * BAND_WIDTH;
      left -= cost;
    }
  }

  private int bandOf(Event event, double cost) {
    double price = forBytes ? cost / (double) event.bytes : cost;
    double band = (Math.log(price) / Math.log(2) + MAX_DOUBLINGS) * BANDS_PER_DOUBLING;
    return (int) Math.min(costs.length - 1, band);
  }

  /** Shows each request after the warm-up, and returns how many of those are cacheable. */
  private int scan(Visitor visitor) {
    int[] latest = new int[trace.objects().count()];
    // A copy keeps the size that it entered with, so it may be as small as any that came before.
    long[] smallest = new long[latest.length];
    int clock = 0;
    int warmClock = 0;
    long done = 0;
    Event event = new Event();
    for (TraceCursor cursor = trace.cursor(); cursor.next(event); done++) {
      if (event.access == Access.UNCACHEABLE) {
        if (done >= warmUp) {
          visitor.visit(event, 0, false, true);
        }
        continue;
      }
      int id = event.id;
      boolean barred = excepted.test(event) || event.size > disk.maxObjectBytes();
      long held = event.access == Access.MODIFIED ? 0 : smallest[id];
      clock++;
      if (done >= warmUp) {
        double cost = (double) held * (clock - Math.max(latest[id], warmClock));
        visitor.visit(event, cost, latest[id] == 0, barred);
      } else {
        warmClock = clock;
      }
      long size = disk.footprint(event.size);
      boolean storable = !barred && event.access != Access.VALIDATION && size <= capacity;
      smallest[id] = storable && (held == 0 || size < held) ? size : held;
      latest[id] = clock;
    }
    return clock - warmClock;
  }

  private interface Visitor {
    /** The cost is what a hit would take, in bytes times requests, or 0 if none can be had. */
    void visit(Event event, double cost, boolean first, boolean barred);
  }
}
