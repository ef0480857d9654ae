package io.squidpilot.service.internal.catalog;

import io.squidpilot.engine.state.Columns;
import io.squidpilot.engine.state.IdList;
import io.squidpilot.engine.state.IntColumn;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;

/** For each URL with a Vary header, the ring of its variants on disk. */
public final class Variants {
  private final Long2IntOpenHashMap entries = new Long2IntOpenHashMap();

  /** Ids plus one, so that zero means not in a ring. */
  private final IntColumn next;

  private final IntColumn previous;

  Variants(Columns columns) {
    this.next = columns.links();
    this.previous = columns.links();
    entries.defaultReturnValue(IdList.NONE);
  }

  boolean contains(int id) {
    return next.get(id) != 0;
  }

  /** Whether any variant is on disk for the URL whose own store key is given. */
  public boolean exist(long urlKey) {
    return entries.containsKey(urlKey);
  }

  public boolean areSeveral(long urlKey) {
    int first = entries.get(urlKey);
    return first != IdList.NONE && next.get(first) - 1 != first;
  }

  /** Each of a URL's variants in turn, or {@link IdList#NONE} if it has none. */
  public int rotate(long urlKey) {
    int id = entries.get(urlKey);
    if (id != IdList.NONE) {
      entries.put(urlKey, next.get(id) - 1);
    }
    return id;
  }

  public IntList of(long urlKey) {
    IntList ids = new IntArrayList();
    int first = entries.get(urlKey);
    for (int id = first;
        id != IdList.NONE && (id != first || ids.isEmpty());
        id = next.get(id) - 1) {
      ids.add(id);
    }
    return ids;
  }

  void add(long urlKey, int id) {
    int first = entries.putIfAbsent(urlKey, id);
    if (first == IdList.NONE) {
      link(id, id);
    } else {
      link(previous.get(first) - 1, id);
      link(id, first);
    }
  }

  void remove(long urlKey, int id) {
    int after = next.get(id) - 1;
    if (after == id) {
      entries.remove(urlKey);
    } else {
      link(previous.get(id) - 1, after);
      entries.put(urlKey, after);
    }
    next.set(id, 0);
  }

  private void link(int first, int second) {
    next.set(first, second + 1);
    previous.set(second, first + 1);
  }
}
