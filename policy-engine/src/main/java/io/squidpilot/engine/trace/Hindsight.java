package io.squidpilot.engine.trace;

import java.util.stream.Stream;

/** Reads a trace backwards to learn, for each event, when and how often its object comes again. */
final class Hindsight {
  private final Trace trace;
  private final EventCodec codec = new EventCodec();
  private final Event[] events =
      Stream.generate(Event::new).limit(EventCodec.BLOCK_EVENTS).toArray(Event[]::new);

  /** By object: the clock at its next useful request, or 0, and the requests still to come. */
  private final int[] nextClocks;

  private final int[] remaining;
  private final long[] numbers = new long[2];

  /** Counts cacheable events from the end. */
  private int clock;

  private Hindsight(Trace trace) {
    this.trace = trace;
    this.nextClocks = new int[trace.objects().count()];
    this.remaining = new int[trace.objects().count()];
  }

  static Spool.Block newBlock() {
    return new Spool.Block(EventCodec.BLOCK_EVENTS);
  }

  /** A distance and a count for each event. The blocks lie in reverse order. */
  static Spool of(Trace trace) {
    Hindsight hindsight = new Hindsight(trace);
    Spool future = new Spool();
    Spool.Block block = newBlock();
    for (int index = trace.spool.blocks() - 1; index >= 0; index--) {
      hindsight.translate(index, block);
      future.append(block);
    }
    return future;
  }

  private void translate(int index, Spool.Block target) {
    int first = index * EventCodec.BLOCK_EVENTS;
    int count = Math.min(EventCodec.BLOCK_EVENTS, trace.spooled - first);
    trace.spool.read(index, codec.block);
    codec.startBlock();
    for (int i = 0; i < count; i++) {
      codec.read(events[i]);
    }
    for (int i = count - 1; i >= 0; i--) {
      Event event = events[i];
      if (trace.revisions.apply(first + i, event, trace.objects()) && event.id != Event.NONE) {
        clock++;
        event.distance = nextClocks[event.id] == 0 ? 0 : clock - nextClocks[event.id];
        event.remaining = remaining[event.id]++;
        nextClocks[event.id] = event.access == Access.MODIFIED ? 0 : clock;
      }
    }
    for (int i = 0; i < count; i++) {
      numbers[0] = events[i].distance;
      numbers[1] = events[i].remaining;
      target.put(numbers, 0);
    }
  }
}
