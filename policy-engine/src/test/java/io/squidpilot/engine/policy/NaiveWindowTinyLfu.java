package io.squidpilot.engine.policy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** W-TinyLFU with a window of a tenth, as printed. */
final class NaiveWindowTinyLfu extends NaiveCache {
  private static final long WINDOW = CAPACITY / 10;

  private final int[] counts = new int[400];
  private long halvedAt;

  @Override
  void count(int id) {
    counts[id] = Math.min(15, counts[id] + 1);
    if (now - halvedAt >= 10L * (held.size() + 1)) {
      halvedAt = now;
      Arrays.setAll(counts, i -> counts[i] / 2);
    }
  }

  @Override
  boolean admits(Entry newcomer) {
    return newcomer.size <= WINDOW
        || bytes(held) + newcomer.size <= CAPACITY
        || Math.min(15, counts[newcomer.id] + 1) > countDisplacedBy(newcomer);
  }

  @Override
  void hit(Entry entry) {
    moveTo(entry.segment == 0 ? 0 : 2, entry);
    while (bytes(in(2)) > (CAPACITY - WINDOW) * 8 / 10) {
      moveTo(1, in(2).get(0));
    }
  }

  @Override
  void store(Entry newcomer) {
    super.store(newcomer);
    drain(0);
  }

  @Override
  Entry victim(long wanted) {
    drain(wanted);
    boolean loses = overflows(wanted) && counts[in(0).get(0).id] <= countDisplacedBy(in(0).get(0));
    return loses || mainArea().isEmpty() ? in(0).get(0) : mainArea().get(0);
  }

  private void drain(long incoming) {
    while (overflows(incoming) && bytes(mainArea()) + in(0).get(0).size <= CAPACITY - WINDOW) {
      moveTo(1, in(0).get(0));
    }
  }

  private boolean overflows(long incoming) {
    return !in(0).isEmpty() && bytes(in(0)) + incoming > WINDOW;
  }

  private int countDisplacedBy(Entry candidate) {
    List<Entry> staying = new ArrayList<>(mainArea());
    int sum = 0;
    while (bytes(staying) + candidate.size > CAPACITY - WINDOW) {
      sum += counts[staying.remove(0).id];
    }
    return sum;
  }

  private List<Entry> mainArea() {
    return Stream.concat(in(1).stream(), in(2).stream()).toList();
  }
}
