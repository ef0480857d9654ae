package io.squidpilot.engine.trace;

import org.jspecify.annotations.Nullable;

/** Replays a trace from its start. */
public final class TraceCursor {
  private final Trace trace;
  private final @Nullable Spool future;
  private final EventCodec codec = new EventCodec();
  private final Spool.Block hindsight = Hindsight.newBlock();
  private final long[] numbers = new long[2];
  private int position;

  TraceCursor(Trace trace, @Nullable Spool future) {
    this.trace = trace;
    this.future = future;
  }

  /** Fills in the next event, or returns false at the end. */
  public boolean next(Event event) {
    while (position < trace.spooled) {
      if (position % EventCodec.BLOCK_EVENTS == 0) {
        load(position / EventCodec.BLOCK_EVENTS);
      }
      codec.read(event);
      if (future != null) {
        hindsight.next(numbers);
        event.distance = (int) numbers[0];
        event.remaining = (int) numbers[1];
      }
      if (trace.revisions.apply(position++, event, trace.objects())) {
        return true;
      }
    }
    return false;
  }

  private void load(int block) {
    trace.spool.read(block, codec.block);
    codec.startBlock();
    if (future != null) {
      future.read(future.blocks() - 1 - block, hindsight);
    }
  }
}
