package io.squidpilot.engine.trace;

import io.squidpilot.engine.url.ExceptionTable;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The requests that count, ready to be replayed by any number of threads. */
public final class Trace implements AutoCloseable {
  final Spool spool;

  /** The number of events in the spool, some of which may be left out. */
  final int spooled;

  final Revisions revisions;

  private final LogCheck check;
  private final TracedObjects objects;
  private final List<ExceptionTable> exceptionTables;
  private @Nullable Spool future;

  Trace(
      Spool spool,
      int spooled,
      Revisions revisions,
      LogCheck check,
      TracedObjects objects,
      List<ExceptionTable> exceptionTables) {
    this.spool = spool;
    this.spooled = spooled;
    this.revisions = revisions;
    this.check = check;
    this.objects = objects;
    this.exceptionTables = exceptionTables;
  }

  public int requests() {
    return spooled - revisions.leftOutCount();
  }

  /** How a cache with unlimited room compares with the log; null if the log has no result tags. */
  public @Nullable Agreement agreement() {
    return check.result();
  }

  public TracedObjects objects() {
    return objects;
  }

  public TraceCursor cursor() {
    return new TraceCursor(this, null);
  }

  /** A cursor that also fills in {@link Event#distance} and {@link Event#remaining}. */
  public synchronized TraceCursor cursorWithFuture() {
    if (future == null) {
      future = Hindsight.of(this);
    }
    return new TraceCursor(this, future);
  }

  /** Tells the events that a table keeps out. The builder must have been given the table. */
  public Predicate<Event> matcherFor(ExceptionTable table) {
    int index = exceptionTables.indexOf(table);
    if (index < 0 && !table.rules().isEmpty()) {
      throw new IllegalArgumentException("the trace was not built for " + table);
    }
    int mask = index < 0 ? 0 : 1 << index;
    return event -> (event.exceptions & mask) != 0;
  }

  @Override
  public synchronized void close() {
    spool.close();
    if (future != null) {
      future.close();
    }
  }
}
