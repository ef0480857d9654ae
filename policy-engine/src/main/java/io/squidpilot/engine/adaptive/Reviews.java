package io.squidpilot.engine.adaptive;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.state.IdList;
import java.util.Arrays;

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
    long due = dueAt(id, queue);
    dueAt[queue] = Math.min(dueAt[queue], due);
    nextDue = Math.min(nextDue, due);
  }

  void remove(int id) {
    queues.remove(id);
  }

  /** Removes and returns an object whose review is due, or {@link IdList#NONE}. */
  int takeDue() {
    long now = cache.now();
    if (now < nextDue) {
      return IdList.NONE;
    }
    long next = Long.MAX_VALUE;
    for (int queue = queues.nextOccupied(0); queue >= 0; queue = queues.nextOccupied(queue + 1)) {
      if (dueAt[queue] <= now) {
        int id = queues.oldest(queue);
        dueAt[queue] = dueAt(id, queue);
        if (dueAt[queue] <= now) {
          queues.remove(id);
          return id;
        }
      }
      next = Math.min(next, dueAt[queue]);
    }
    nextDue = next;
    return IdList.NONE;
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
