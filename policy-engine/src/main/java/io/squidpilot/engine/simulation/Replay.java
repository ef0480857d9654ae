package io.squidpilot.engine.simulation;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.cache.Revalidation;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.trace.Access;
import io.squidpilot.engine.trace.Event;
import io.squidpilot.engine.trace.Trace;
import io.squidpilot.engine.trace.TraceCursor;
import io.squidpilot.engine.trace.TracedObjects;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One run: one policy at one size over a whole trace. */
final class Replay {
  private static final long UNLIMITED = Long.MAX_VALUE / 2;
  private static final int PROGRESS_STEP = 1 << 16;
  private static final int BATCH_EVENTS = 64;

  private final Trace trace;
  private final Conditions conditions;
  private final PolicySpec policy;

  private final DiskModel disk;
  private final Cache cache;
  private final @Nullable SweptDisk swept;
  private final Predicate<Event> excepted;
  private final Request request = new Request();
  private final @Nullable Prefetcher prefetcher;
  private final @Nullable Consumer<Event> announcer;
  private final Event[] batch =
      Stream.generate(Event::new).limit(BATCH_EVENTS).toArray(Event[]::new);
  private Tally tally;

  @SuppressWarnings("unused") // Keeps the compiler from dropping the loads.
  private int preloaded;

  Replay(Trace trace, Conditions conditions, Aids aids, PolicySpec policy, long size) {
    this.trace = trace;
    this.conditions = conditions;
    this.policy = policy;

    this.disk = conditions.disk();
    // Rock has no marks, and is used to its last slot.
    boolean rock = policy.type().name().equals("squid-rock");
    Sweep sweep = policy.type().isSquidsOwn() && !rock ? disk.sweep() : null;
    long capacity = sweep != null || rock ? size : disk.capacity(size);
    this.cache = policy.newCache(isUnlimited(policy) ? UNLIMITED : capacity, Runnable::run);
    this.swept = sweep == null ? null : new SweptDisk(sweep, cache);
    this.excepted = trace.matcherFor(conditions.exceptionsOf(policy));
    this.prefetcher =
        aids.prefetching() == null
            ? null
            : new Prefetcher(aids.prefetching(), trace.objects(), cache, disk);
    this.announcer = aids.table() == null ? null : aids.table().announcerTo(cache);
    this.tally = new Tally(trace.requests());
    cache.columns().ensureIds(trace.objects().count());
  }

  static boolean isUnlimited(PolicySpec policy) {
    return policy.type().name().equals("infinite");
  }

  /** Replays the trace, reporting how many more requests are done. */
  Tally run(LongConsumer progress) {
    boolean readsFuture = !policy.type().online() && !isUnlimited(policy);
    TraceCursor cursor = readsFuture ? trace.cursorWithFuture() : trace.cursor();
    long warmUp = (long) (trace.requests() * conditions.warmUpPercent() / 100);
    long done = 0;
    for (int count = readBatch(cursor); count > 0; count = readBatch(cursor)) {
      for (int i = 0; i < count; i++) {
        serve(batch[i]);
        if (++done == warmUp) {
          tally = new Tally(trace.requests() - warmUp);
        }
        if (done % PROGRESS_STEP == 0) {
          progress.accept(PROGRESS_STEP);
        }
      }
    }
    progress.accept(done % PROGRESS_STEP);
    tally.prefetching = prefetcher != null;
    return tally;
  }

  /** Fills the batch, {@linkplain Columns#preload preloads} its objects and returns its size. */
  private int readBatch(TraceCursor cursor) {
    int count = 0;
    while (count < BATCH_EVENTS && cursor.next(batch[count])) {
      count++;
    }
    int sum = 0;
    for (int i = 0; i < count; i++) {
      int id = batch[i].id;
      sum += id == Event.NONE ? 0 : trace.objects().preload(id) + cache.columns().preload(id);
    }
    preloaded = sum;
    return count;
  }

  private void serve(Event event) {
    tally.request(event);
    if (swept != null) {
      swept.advanceTo(event.timeMillis);
    }
    if (event.access == Access.UNCACHEABLE) {
      tally.other++;
      return;
    }
    int id = event.id;
    if (event.access == Access.MODIFIED && cache.holds(id)) {
      cache.remove(id);
    }
    if (announcer != null) {
      announcer.accept(event);
    }
    describe(event);
    boolean barred = excepted.test(event) || event.size > disk.maxObjectBytes();
    request.storable = !barred && event.access != Access.VALIDATION;
    request.revalidation =
        event.access == Access.MODIFIED ? Revalidation.REPLACED : Revalidation.NONE;
    boolean hit = true;
    if (prefetcher != null && prefetcher.serves(event, tally)) {
      cache.access(request);
    } else if (cache.holds(id)) {
      request.size = cache.size(id);
      cache.record(request);
    } else {
      miss(event, barred);
      hit = false;
    }
    if (hit) {
      tally.hit(event);
    }
    if (prefetcher != null) {
      prefetcher.follow(event, hit, barred, tally);
    }
  }

  private void miss(Event event, boolean barred) {
    tally.miss(event, cache.lastRequest(event.id) == 0, barred);
    if (barred || event.access == Access.VALIDATION) {
      cache.record(request);
    } else {
      if (swept == null) {
        cache.access(request);
      } else {
        swept.store(request);
      }
      tally.unsentBytes += Math.max(0, event.size - event.bytes);
      tally.writtenBytes += cache.holds(event.id) ? request.size : 0;
    }
  }

  private void describe(Event event) {
    TracedObjects objects = trace.objects();
    request.id = event.id;
    request.size = disk.footprint(event.size);
    request.padding = (int) (request.size - event.size - disk.overheadBytes());
    request.sent = event.bytes;
    request.timeMillis = event.timeMillis;
    request.elapsedMillis = event.fetchMillis;
    request.client = event.client;
    request.urlHash = objects.urlHash(event.id);
    request.site = objects.site(event.id);
    request.kind = objects.kind(event.id);
    request.next = event.distance == 0 ? Long.MAX_VALUE : cache.now() + 1 + event.distance;
    request.remaining = event.remaining;
  }
}
