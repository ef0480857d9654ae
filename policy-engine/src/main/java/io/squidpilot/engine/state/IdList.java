package io.squidpilot.engine.state;

/** A doubly linked list of object ids, oldest first. Every operation takes constant time. */
public final class IdList {
  /** Stands for no id. */
  public static final int NONE = -1;

  private final IntColumn older;
  private final IntColumn newer;
  private int oldest = NONE;
  private int newest = NONE;
  private int size;

  public IdList(Columns columns) {
    this(columns.links(), columns.links());
  }

  private IdList(IntColumn older, IntColumn newer) {
    this.older = older;
    this.newer = newer;
  }

  /** A new, empty list that shares this one's memory. An id may be in only one of them. */
  public IdList sibling() {
    return new IdList(older, newer);
  }

  public int size() {
    return size;
  }

  /** The id at the old end, or {@link #NONE}. */
  public int oldest() {
    return oldest;
  }

  /** The id after a member, or {@link #NONE}. */
  public int newerThan(int id) {
    return newer.get(id);
  }

  /** Adds an id that is not a member at the new end. */
  public void add(int id) {
    link(newest, id);
    link(id, NONE);
    size++;
  }

  /** Removes a member. */
  public void remove(int id) {
    link(older.get(id), newer.get(id));
    size--;
  }

  /** Moves a member to the new end. */
  public void refresh(int id) {
    remove(id);
    add(id);
  }

  private void link(int first, int second) {
    if (first == NONE) {
      oldest = second;
    } else {
      newer.set(first, second);
    }
    if (second == NONE) {
      newest = first;
    } else {
      older.set(second, first);
    }
  }
}
