package io.squidpilot.engine.workload;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.trace.Access;
import io.squidpilot.engine.trace.Event;
import io.squidpilot.engine.trace.TracedObjects;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;

/**
 * Why requests miss on each day, in an LRU cache that holds a tenth of the unique bytes.
 *
 * @param days each day with any request, in UTC; the last {@value #MAX_DAYS} of a longer log
 */
public record DailyMisses(long cacheBytes, List<Day> days) {
  static final DailyMisses UNKNOWN = new DailyMisses(0, List.of());

  private static final int MAX_DAYS = 3660;
  private static final long DAY_MILLIS = Duration.ofDays(1).toMillis();

  /** The classes are those of the simulator. The rest of the requests are hits. */
  public record Day(
      String date, long requests, long cold, long capacity, long consistency, long other) {}

  /** Follows the requests in their order. */
  static final class Tracker {
    private final Cache cache;
    private final Request request = new Request();
    private final List<Day> days = new ArrayList<>();
    private long day = Long.MIN_VALUE;
    private long requests;
    private long cold;
    private long capacity;
    private long consistency;
    private long other;

    Tracker(TracedObjects objects) {
      long size = Math.max(1, objects.uniqueBytes() / 10);
      cache = PolicySpec.parse("lru").newCache(size, Runnable::run);
      cache.columns().ensureIds(objects.count());
    }

    void add(Event event) {
      long today = Math.floorDiv(event.timeMillis, DAY_MILLIS);
      if (today > day) {
        endDay();
        day = today;
      }
      requests++;
      if (event.access == Access.UNCACHEABLE) {
        other++;
        return;
      }
      if (event.access == Access.MODIFIED && cache.holds(event.id)) {
        cache.remove(event.id);
      }
      if (!cache.holds(event.id)) {
        countMiss(event);
      }
      request.id = event.id;
      request.size = Math.max(1, event.size);
      if (event.access == Access.VALIDATION) {
        cache.record(request);
      } else {
        cache.access(request);
      }
    }

    DailyMisses finish() {
      endDay();
      return new DailyMisses(cache.capacity(), List.copyOf(days));
    }

    private void countMiss(Event event) {
      if (cache.lastRequest(event.id) == 0) {
        cold++;
      } else if (event.access == Access.MODIFIED) {
        consistency++;
      } else {
        capacity++;
      }
    }

    private void endDay() {
      if (requests == 0) {
        return;
      }
      if (days.size() == MAX_DAYS) {
        days.remove(0);
      }
      String date = LocalDate.ofEpochDay(day).toString();
      days.add(new Day(date, requests, cold, capacity, consistency, other));
      requests = 0;
      cold = 0;
      capacity = 0;
      consistency = 0;
      other = 0;
    }
  }
}
