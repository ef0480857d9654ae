package io.squidpilot.engine.adaptive;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.state.IdList;
import java.util.Arrays;
import java.util.function.IntConsumer;

/**
 * When each held object is to be valued anew: once its age has reached a power of two.
 *
 * <p>Objects that wait for the next such age join its queue in order, so only the head needs a
 * look. Those that may skip a few would upset that order, and have queues of their own, in which a
 * review can come late.
 */
final class Reviews {
  private static final int QUEUES = 2 * Long.SIZE;

  private final CacheView cache;
  private final Shelves queues;

  /** No review is due in a queue before this time, nor in any before {@link #nextDue}. */
  private final long[] dueAt = new long[QUEUES];

  private long nextDue = Long.MAX_VALUE;
  private int firstUsed = QUEUES;
  private int lastUsed;

  Reviews(CacheView cache) {
    this.cache = cache;
    this.queues = new Shelves(cache.columns(), QUEUES);
    Arrays.fill(dueAt, Long.MAX_VALUE);
  }

  /** Plans a review for the next power of two above an age, or so many doublings later. */
  void add(int id, long age, int skipped) {
    int octave = Long.SIZE - Long.numberOfLeadingZeros(age) + skipped;
    int queue = 2 * octave + Integer.signum(skipped);
    queues.add(id, queue);
    firstUsed = Math.min(firstUsed, queue);
    lastUsed = Math.max(lastUsed, queue);
    long due = dueAt(id, queue);
    dueAt[queue] = Math.min(dueAt[queue], due);
    nextDue = Math.min(nextDue, due);
  }

  void remove(int id) {
    queues.remove(id);
  }

  /** Removes each object whose review is due and hands it over, to be added again. */
  void takeDue(IntConsumer reviewer) {
    long now = cache.now();
    if (now < nextDue) {
      return;
    }
    long next = Long.MAX_VALUE;
    for (int queue = firstUsed; queue <= lastUsed; queue++) {
      while (dueAt[queue] <= now) {
        int id = queues.oldest(queue);
        dueAt[queue] = id == IdList.NONE ? Long.MAX_VALUE : dueAt(id, queue);
        if (dueAt[queue] <= now) {
          queues.remove(id);
          reviewer.accept(id); // It comes back in a later queue.
        }
      }
      next = Math.min(next, dueAt[queue]);
    }
    nextDue = next;
  }

  /** The longest unused of the queues' heads, or {@link IdList#NONE}. */
  int longestUnused() {
    int found = IdList.NONE;
    for (int queue = queues.nextOccupied(0); queue >= 0; queue = queues.nextOccupied(queue + 1)) {
      int id = queues.oldest(queue);
      if (found == IdList.NONE || cache.lastRequest(id) < cache.lastRequest(found)) {
        found = id;
      }
    }
    return found;
  }

  private long dueAt(int id, int queue) {
    return cache.lastRequest(id) + (1L << (queue / 2));
  }
}
