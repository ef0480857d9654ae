package io.squidpilot.engine.trace;

import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import java.util.BitSet;

/** What later rows showed about events that were already in the spool. */
final class Revisions {
  private final BitSet leftOut = new BitSet();
  private final BitSet stored = new BitSet();

  /** By position: the exceptions, whether the event had only a part, and the object's id. */
  private final Int2LongOpenHashMap objects = new Int2LongOpenHashMap();

  void leaveOut(int position) {
    leftOut.set(position);
  }

  int leftOutCount() {
    return leftOut.cardinality();
  }

  /** The request, which seemed uncacheable or aborted, has stored an object. */
  void markStored(int position, int id, boolean part, int exceptions) {
    leftOut.clear(position);
    stored.set(position);
    objects.put(position, (((long) exceptions << 1 | (part ? 1 : 0)) << Integer.SIZE) | id);
  }

  /** Corrects an event as it comes from the spool, and returns false if it does not count. */
  boolean apply(int position, Event event, TracedObjects traced) {
    if (stored.get(position)) {
      long object = objects.get(position);
      event.access = Access.PLAIN;
      event.id = (int) object;
      event.size = (object >>> Integer.SIZE & 1) == 0 ? event.bytes : Event.LARGEST;
      event.exceptions = (int) (object >>> (Integer.SIZE + 1));
    }
    if (event.size == Event.LARGEST && event.id != Event.NONE) {
      event.size = traced.largestSize(event.id);
    }
    return !leftOut.get(position);
  }
}
