package io.squidpilot.engine.state;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntToLongFunction;

/**
 * A min-heap of object ids that can re-key or remove any member in O(log n).
 *
 * <p>Four children a node halve the depth, and their keys share a cache line.
 */
public final class IdHeap {
  private static final int CHILDREN = 4;

  private final IntColumn positions;
  private final IntToLongFunction tieBreak;
  private int[] ids = new int[64];
  private double[] keys = new double[64];
  private long[] ties = new long[64];
  private int size;

  /**
   * Creates a heap that orders equal keys by {@code tieBreak}, smallest first. When that value
   * changes for a member, call {@link #update}.
   */
  public IdHeap(Columns columns, IntToLongFunction tieBreak) {
    this.positions = columns.links();
    this.tieBreak = tieBreak;
  }

  /** The member with the smallest key. The heap must not be empty. */
  public int first() {
    return ids[0];
  }

  /**
   * The same for an owner that does not call {@link #update} when a key or a tie-break rises. It
   * brings members up to date until the first one is.
   */
  public int refreshedFirst(IntToDoubleFunction currentKey) {
    while (true) {
      int id = ids[0];
      double key = currentKey.applyAsDouble(id);
      long tie = tieBreak.applyAsLong(id);
      if (Double.compare(key, keys[0]) == 0 && tie == ties[0]) {
        return id;
      }
      place(sink(0, key, tie), id, key, tie);
    }
  }

  public void add(int id, double key) {
    if (size == ids.length) {
      ids = Arrays.copyOf(ids, size + size / 4);
      keys = Arrays.copyOf(keys, ids.length);
      ties = Arrays.copyOf(ties, ids.length);
    }
    long tie = tieBreak.applyAsLong(id);
    place(rise(size++, key, tie), id, key, tie);
  }

  public void update(int id, double key) {
    settle(positions.get(id), id, key, tieBreak.applyAsLong(id));
  }

  public void remove(int id) {
    int hole = positions.get(id);
    if (hole != --size) {
      settle(hole, ids[size], keys[size], ties[size]);
    }
  }

  /** Gives every member a new key, in O(n). */
  public void rekeyAll(IntToDoubleFunction newKey) {
    for (int position = size - 1; position >= 0; position--) {
      int id = ids[position];
      double key = newKey.applyAsDouble(id);
      long tie = tieBreak.applyAsLong(id);
      place(sink(position, key, tie), id, key, tie);
    }
  }

  private void settle(int hole, int id, double key, long tie) {
    int risen = rise(hole, key, tie);
    place(risen == hole ? sink(hole, key, tie) : risen, id, key, tie);
  }

  private int rise(int hole, double key, long tie) {
    while (hole > 0) {
      int parent = (hole - 1) / CHILDREN;
      if (!precedes(key, tie, parent)) {
        break;
      }
      place(hole, ids[parent], keys[parent], ties[parent]);
      hole = parent;
    }
    return hole;
  }

  private int sink(int hole, double key, long tie) {
    for (int first = hole * CHILDREN + 1; first < size; first = hole * CHILDREN + 1) {
      int least = first;
      for (int child = first + 1; child < Math.min(first + CHILDREN, size); child++) {
        if (precedes(keys[child], ties[child], least)) {
          least = child;
        }
      }
      if (precedes(key, tie, least)) {
        break;
      }
      place(hole, ids[least], keys[least], ties[least]);
      hole = least;
    }
    return hole;
  }

  private boolean precedes(double key, long tie, int position) {
    return key == keys[position] ? tie < ties[position] : key < keys[position];
  }

  private void place(int position, int id, double key, long tie) {
    ids[position] = id;
    keys[position] = key;
    ties[position] = tie;
    positions.set(id, position);
  }
}
