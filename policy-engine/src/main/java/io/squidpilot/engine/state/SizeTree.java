package io.squidpilot.engine.state;

import static io.squidpilot.engine.state.IdList.NONE;

import it.unimi.dsi.fastutil.HashCommon;
import java.util.function.IntToLongFunction;

/**
 * A set of object ids that finds, among those of at least a given size, the one with the smallest
 * stamp. Every operation takes O(log n).
 *
 * <p>It is a treap ordered by size, in which each node knows the smallest stamp below it.
 */
public final class SizeTree {
  private final IntToLongFunction sizeOf;
  private final IntToLongFunction stampOf;
  private final IntColumn left;
  private final IntColumn right;
  private final IntColumn firstBelow;
  private int root = NONE;

  /** A member's size must not change. When its stamp does, call {@link #update}. */
  public SizeTree(Columns columns, IntToLongFunction sizeOf, IntToLongFunction stampOf) {
    this.sizeOf = sizeOf;
    this.stampOf = stampOf;
    this.left = columns.links();
    this.right = columns.links();
    this.firstBelow = columns.links();
  }

  /**
   * The member with the smallest stamp among those of at least this size, or {@link IdList#NONE}.
   */
  public int first(long minSize) {
    int best = NONE;
    for (int node = root; node != NONE; ) {
      if (sizeOf.applyAsLong(node) >= minSize) {
        best = earlier(best, earlier(node, firstIn(right.get(node))));
        node = left.get(node);
      } else {
        node = right.get(node);
      }
    }
    return best;
  }

  public void add(int id) {
    root = insert(root, id);
  }

  public void update(int id) {
    update(root, id);
  }

  public void remove(int id) {
    root = delete(root, id);
  }

  private int insert(int node, int id) {
    if (node == NONE) {
      left.set(id, NONE);
      right.set(id, NONE);
      return summarize(id);
    }
    IntColumn near = sideOf(id, node);
    int child = insert(near.get(node), id);
    if (outranks(node, child)) {
      near.set(node, child);
      firstBelow.set(node, earlier(firstBelow.get(node), id));
      return node;
    }
    IntColumn far = near == left ? right : left;
    near.set(node, far.get(child));
    far.set(child, summarize(node));
    return summarize(child);
  }

  private void update(int node, int id) {
    if (node != id) {
      update(sideOf(id, node).get(node), id);
    }
    summarize(node);
  }

  private int delete(int node, int id) {
    if (node == id) {
      return join(left.get(id), right.get(id));
    }
    IntColumn side = sideOf(id, node);
    side.set(node, delete(side.get(node), id));
    return firstBelow.get(node) == id ? summarize(node) : node;
  }

  private int join(int smaller, int larger) {
    if (smaller == NONE || larger == NONE) {
      return smaller == NONE ? larger : smaller;
    }
    if (outranks(smaller, larger)) {
      right.set(smaller, join(right.get(smaller), larger));
      return summarize(smaller);
    }
    left.set(larger, join(smaller, left.get(larger)));
    return summarize(larger);
  }

  private IntColumn sideOf(int id, int node) {
    int order = Long.compare(sizeOf.applyAsLong(id), sizeOf.applyAsLong(node));
    return (order == 0 ? id < node : order < 0) ? left : right;
  }

  private int summarize(int node) {
    firstBelow.set(node, earlier(node, earlier(firstIn(left.get(node)), firstIn(right.get(node)))));
    return node;
  }

  private int firstIn(int subtree) {
    return subtree == NONE ? NONE : firstBelow.get(subtree);
  }

  /** Equal stamps go by id, so that a subtree's first member does not depend on its shape. */
  private int earlier(int a, int b) {
    if (a == NONE || b == NONE) {
      return a == NONE ? b : a;
    }
    int order = Long.compare(stampOf.applyAsLong(a), stampOf.applyAsLong(b));
    return (order == 0 ? a < b : order < 0) ? a : b;
  }

  private static boolean outranks(int a, int b) {
    return HashCommon.murmurHash3(a) > HashCommon.murmurHash3(b);
  }
}
