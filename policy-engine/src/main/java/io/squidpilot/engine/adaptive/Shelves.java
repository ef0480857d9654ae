package io.squidpilot.engine.adaptive;

import io.squidpilot.engine.state.Columns;
import io.squidpilot.engine.state.IdList;
import io.squidpilot.engine.state.ShortColumn;
import java.util.BitSet;
import java.util.stream.Stream;

/** Numbered lists of object ids, each oldest first. An id is on at most one. */
final class Shelves {
  private final IdList[] lists;
  private final ShortColumn places;
  private final BitSet occupied = new BitSet();

  Shelves(Columns columns, int count) {
    IdList first = new IdList(columns);
    this.lists = Stream.generate(first::sibling).limit(count).toArray(IdList[]::new);
    this.places = columns.shortLinks();
  }

  void add(int id, int shelf) {
    lists[shelf].add(id);
    places.set(id, (short) shelf);
    occupied.set(shelf);
  }

  int shelfOf(int id) {
    return places.get(id);
  }

  /** Removes a member and returns the shelf that it was on. */
  int remove(int id) {
    int shelf = places.get(id);
    lists[shelf].remove(id);
    if (lists[shelf].size() == 0) {
      occupied.clear(shelf);
    }
    return shelf;
  }

  /** The first shelf from this one on that is not empty, or -1. */
  int nextOccupied(int shelf) {
    return occupied.nextSetBit(shelf);
  }

  /** The last shelf that is not empty, or -1. */
  int lastOccupied() {
    return occupied.length() - 1;
  }

  /** The id that has been on a shelf longest, or {@link IdList#NONE}. */
  int oldest(int shelf) {
    return lists[shelf].oldest();
  }
}
