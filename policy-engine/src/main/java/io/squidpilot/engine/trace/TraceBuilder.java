package io.squidpilot.engine.trace;

import io.squidpilot.engine.log.LogRow;
import io.squidpilot.engine.log.Outcome;
import io.squidpilot.engine.state.ByteColumn;
import io.squidpilot.engine.state.Columns;
import io.squidpilot.engine.state.IntColumn;
import io.squidpilot.engine.state.LongColumn;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.url.ExceptionTable;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;

/** Applies the rules to a log's rows and spools the result. Memory follows the objects. */
public final class TraceBuilder implements Consumer<LogRow> {
  private static final int MAX_EVENTS = 2_000_000_000;

  private static final double SMALL_CHANGE = 0.05;

  /** Squid counts headers as bytes sent, and theirs differ by less than this between replies. */
  private static final int HEADER_SLACK = 512;

  /**
   * A miss under a new URL is taken for an object that Squid shares between URLs only if it is this
   * large and has lain unused this long. Otherwise equal pieces of a stream would become one.
   */
  private static final long SHARED_MIN_BYTES = 64 << 10;

  private static final long SHARED_MIN_IDLE_MILLIS = 600_000;

  // What the rows have shown of an object.
  private static final int EVER_HIT = 1;
  private static final int SIZE_IS_LOWER_BOUND = 2;
  private static final int LAST_MISSED_A_RANGE = 4;
  private static final int RANGES_FETCH_IT_WHOLE = 8;

  private final Rules rules;
  private final List<ExceptionTable> exceptionTables;
  private final Spool spool = new Spool();
  private final EventCodec codec = new EventCodec();
  private final Event event = new Event();
  private final TracedObjects objects = new TracedObjects();
  private final UrlIds ids = new UrlIds();
  private final IntArrayList upcomingIds = new IntArrayList();
  private final Columns latest = new Columns();
  private final LongColumn sizes = latest.longs("size");
  private final IntColumn positions = latest.ints("position");
  private final IntColumn fetchTimes = latest.ints("fetch_millis");
  private final ByteColumn exceptions = latest.bytes("exceptions");
  private final ByteColumn flags = latest.bytes("flags");
  private final LongColumn times = latest.longs("time");
  private final Revisions revisions = new Revisions();
  private final LogCheck check;
  private RecentMisses misses = new RecentMisses();
  private ObjIntConsumer<LogRow> newObjectListener = (row, id) -> {};

  private int events;

  /** Whether the current row is the first of its object. */
  private boolean first;

  @SuppressWarnings("unused") // Keeps the compiler from dropping the loads.
  private long preloaded;

  /** Starts a trace that can be replayed under any of a few exception tables. */
  public TraceBuilder(Rules rules, Collection<ExceptionTable> exceptionTables) {
    this.rules = rules;
    this.check = new LogCheck(rules);
    this.exceptionTables =
        exceptionTables.stream().filter(table -> !table.rules().isEmpty()).distinct().toList();
    if (this.exceptionTables.size() >= Byte.SIZE) {
      throw new IllegalArgumentException("too many exception tables");
    }
  }

  /** Shows the listener each object's first row and its id, since the trace keeps no URL. */
  public void onNewObject(ObjIntConsumer<LogRow> listener) {
    newObjectListener = listener;
  }

  /**
   * {@linkplain Columns#preload Preloads} what the rows will need. Optional, and changes nothing.
   */
  public void preload(List<LogRow> rows) {

    long sum = 0;
    for (int i = 0; i < rows.size(); i++) {
      sum += ids.preload(rows.get(i).keyHash());
    }
    upcomingIds.clear();
    for (int i = 0; i < rows.size(); i++) {
      int id = ids.get(rows.get(i).keyHash());
      if (id != Event.NONE) {
        upcomingIds.add(id);
      }
    }
    for (int i = 0; i < upcomingIds.size(); i++) {
      sum += latest.preload(upcomingIds.getInt(i));
    }
    preloaded = sum;
  }

  @Override
  public void accept(LogRow row) {
    if (rules.leavesOut(row)) {
      check.leaveOut(row);
      return;
    }
    first = false;
    event.access = Access.UNCACHEABLE;
    event.id = Event.NONE;
    event.bytes = row.size();
    event.size = row.size();
    event.timeMillis = row.timeMillis();
    event.elapsedMillis = row.isTunnel() ? 0 : row.elapsedMillis();
    event.fetchMillis = event.elapsedMillis;
    event.client = row.client();
    event.referer = Event.NONE;
    event.exceptions = 0;
    if (rules.trusts(row) ? describeByTag(row) : describeBySize(row)) {
      compareWithTag(row);
    } else {
      check.leaveOut(row);
      revisions.leaveOut(events);
    }
    append();
  }

  /** Ends the trace. The builder cannot be used again. */
  public Trace build() {
    if (events % EventCodec.BLOCK_EVENTS != 0) {
      spool.append(codec.block);
    }
    ids.clear();
    ids.trim(); // The replays need the room.
    misses = new RecentMisses();
    return new Trace(spool, events, revisions, check, objects, exceptionTables);
  }

  /** Completes the event without the row's tag, or returns false if the transfer was aborted. */
  private boolean describeBySize(LogRow row) {
    boolean storable = Rules.isStorable(row);
    boolean validation = row.isGet() && row.status() == 304;
    int id = storable || validation ? ids.get(row.keyHash()) : Event.NONE;
    if (id == Event.NONE && storable && rules.presumesCacheable(row)) {
      id = add(row, row.keyHash());
    }
    if (id == Event.NONE) {
      return true;
    }
    if (validation) {
      describeValidation(id, 0);
      return true;
    }
    long previous = sizes.get(id);
    if (rules != Rules.SIMPLE) {
      if (!isSmallChange(previous, row) && row.size() < previous) {
        return false;
      }
      if (!isSmallChange(previous, row) && previous > 0) {
        revisions.leaveOut(positions.get(id));
      }
      positions.set(id, events);
    }
    describeTransfer(id, row, rules != Rules.SIMPLE && row.size() != previous);
    return true;
  }

  /** Completes the event by the row's tag, or returns false for a miss that was aborted. */
  private boolean describeByTag(LogRow row) {
    Reply reply = Reply.of(row);
    int id = reply == Reply.NOTHING ? Event.NONE : find(row, reply, keyOf(row, reply));
    if (id == Event.NONE && reply == Reply.HEADERS && row.isHead() && row.size() > 0) {
      reply = Reply.TRANSIENT; // Squid stores the answer to a HEAD by itself.
      id = find(row, reply, keyOf(row, reply));
    }
    if (row.outcome() == Outcome.ABORTED && !row.isHit()) {
      return false;
    }
    if (id == Event.NONE) {
      return true;
    }
    if (reply == Reply.WHOLE) {
      describeTransfer(id, row, row.outcome() == Outcome.MODIFIED || isResized(id, row));
      flags.set(id, (byte) (flags.get(id) & ~(SIZE_IS_LOWER_BOUND | LAST_MISSED_A_RANGE)));
    } else if (reply == Reply.TRANSIENT) {
      describeTransfer(id, row, !row.isHit());
    } else if (reply == Reply.PART) {
      describePart(id, row);
    } else if (row.outcome() != Outcome.MODIFIED) {
      describeValidation(id, 0);
    }
    return true;
  }

  private boolean isResized(int id, LogRow row) {
    long previous = sizes.get(id);
    return Math.abs(row.size() - previous) > HEADER_SLACK
        && !row.isHit()
        && !has(id, SIZE_IS_LOWER_BOUND)
        && !isSmallChange(previous, row);
  }

  private static long keyOf(LogRow row, Reply reply) {
    return reply == Reply.TRANSIENT
        ? row.keyHash() + (row.isHead() ? -row.status() : row.status())
        : row.keyHash();
  }

  private int find(LogRow row, Reply reply, long key) {
    int id = row.hasStrippedQuery() ? Event.NONE : ids.get(key);
    if (id != Event.NONE) {
      return id;
    }
    return row.isHit() ? identifyHit(row, reply, key) : identifyMiss(row, reply, key);
  }

  /** A hit proves that Squid stored the reply, so the miss that brought it was cacheable too. */
  private int identifyHit(LogRow row, Reply reply, long key) {
    RecentMisses.Miss miss = misses.find(row, reply, key);
    if (miss == null) {
      if (reply == Reply.HEADERS) {
        return Event.NONE;
      }
      int id = add(row, key);
      misses.add(row, new RecentMisses.Miss(key, events, row, reply, id));
      return id;
    }
    if (miss.id == Event.NONE) {
      boolean part = miss.reply == Reply.PART;
      miss.id = add(row, miss.key);
      first = false;
      resize(miss.id, row, miss.bytes);
      mark(miss.id, (part ? SIZE_IS_LOWER_BOUND : 0) | (miss.range ? LAST_MISSED_A_RANGE : 0));
      fetchTimes.set(miss.id, miss.elapsedMillis);
      revisions.markStored(miss.position, miss.id, part, exceptions.get(miss.id));
      if (miss.aborted) {
        check.restore(miss.bytes);
      }
    }
    miss.shared |= miss.key != key || row.hasStrippedQuery();
    ids.put(key, miss.id);
    return miss.id;
  }

  private int identifyMiss(LogRow row, Reply reply, long key) {
    if (reply == Reply.HEADERS) {
      return Event.NONE;
    }
    boolean whole = reply == Reply.WHOLE;
    RecentMisses.Miss twin =
        whole && row.size() >= SHARED_MIN_BYTES ? misses.find(row, reply, key) : null;
    if (twin != null
        && twin.shared
        && row.timeMillis() - times.get(twin.id) >= SHARED_MIN_IDLE_MILLIS) {
      return twin.id;
    }
    int id = whole && rules.presumesCacheable(row) ? add(row, key) : Event.NONE;
    misses.add(row, new RecentMisses.Miss(key, events, row, reply, id));
    return id;
  }

  private int add(LogRow row, long key) {
    int id = objects.add(row, key);
    ids.put(key, id);
    latest.ensureIds(objects.count());
    newObjectListener.accept(row, id);
    first = true;
    return id;
  }

  private void describeTransfer(int id, LogRow row, boolean modified) {
    if (row.size() != sizes.get(id)) {
      resize(id, row, row.size());
    }
    describeFetch(id, row, modified);
  }

  /**
   * Squid stores no ranges. So a hit on one right after a miss on one shows that the miss fetched
   * the whole object, as under {@code range_offset_limit}.
   */
  private void describePart(int id, LogRow row) {
    boolean range = row.status() == 206;
    if (first || has(id, SIZE_IS_LOWER_BOUND)) {
      resize(id, row, Math.max(sizes.get(id), Math.max(row.size(), row.wholeSize())));
      // Squid's own count of a range that it passes on is that of the range.
      boolean known = row.wholeSize() > row.size();
      flags.set(
          id,
          (byte)
              (known ? flags.get(id) & ~SIZE_IS_LOWER_BOUND : flags.get(id) | SIZE_IS_LOWER_BOUND));
    }
    if (row.isHit() && range && (first || has(id, LAST_MISSED_A_RANGE))) {
      mark(id, RANGES_FETCH_IT_WHOLE);
    }
    mark(id, row.isHit() ? 0 : LAST_MISSED_A_RANGE);
    if (has(id, SIZE_IS_LOWER_BOUND)) {
      check.sizeUnknown(row);
    }
    if (first || has(id, RANGES_FETCH_IT_WHOLE)) {
      describeFetch(id, row, row.outcome() == Outcome.MODIFIED);
      event.size = Event.LARGEST;
    } else if (row.outcome() != Outcome.MODIFIED) {
      describeValidation(id, row.size());
    }
  }

  private void describeFetch(int id, LogRow row, boolean modified) {
    // A hit in the log says nothing about the origin, so the latest miss speaks for it.
    if (row.isHit()) {
      event.fetchMillis = Math.max(event.fetchMillis, fetchTimes.get(id));
    } else {
      fetchTimes.set(id, event.fetchMillis);
    }
    long referer = row.refererHash();
    event.id = id;
    event.referer = referer == 0 ? Event.NONE : ids.get(referer);
    event.exceptions = exceptionTables.isEmpty() ? 0 : exceptions.get(id);
    event.access = modified && !first ? Access.MODIFIED : Access.PLAIN;
  }

  private void describeValidation(int id, long bytes) {
    event.id = id;
    event.access = Access.VALIDATION;
    event.bytes = bytes;
    event.size = sizes.get(id);
    event.exceptions = exceptions.get(id);
  }

  private void compareWithTag(LogRow row) {
    int id = event.id;
    if (first || event.access == Access.UNCACHEABLE || event.access == Access.MODIFIED) {
      check.miss(row, event);
    } else {
      check.hit(row, event, sizes.get(id), row.timeMillis() - times.get(id), has(id, EVER_HIT));
    }
    if (id != Event.NONE) {
      times.set(id, row.timeMillis());
      if (row.isHit()) {
        mark(id, EVER_HIT);
      }
    }
  }

  private static boolean isSmallChange(long previous, LogRow row) {
    return Math.abs(row.size() - previous) < SMALL_CHANGE * previous;
  }

  private boolean has(int id, int flag) {
    return (flags.get(id) & flag) != 0;
  }

  private void mark(int id, int flag) {
    flags.set(id, (byte) (flags.get(id) | flag));
  }

  private void resize(int id, LogRow row, long size) {
    sizes.set(id, size);
    objects.noteSize(id, size);
    int matches = 0;
    for (int i = 0; i < exceptionTables.size(); i++) {
      if (exceptionTables.get(i).match(row.url(), row.contentType(), size) != null) {
        matches |= 1 << i;
      }
    }
    exceptions.set(id, (byte) matches);
  }

  private void append() {
    if (events == MAX_EVENTS) {
      throw new BadInputException(
          "more than %s requests. Study a shorter period.".formatted(Units.count(MAX_EVENTS)));
    }
    codec.write(event);
    if (++events % EventCodec.BLOCK_EVENTS == 0) {
      spool.append(codec.block);
      codec.startBlock();
    }
  }
}
