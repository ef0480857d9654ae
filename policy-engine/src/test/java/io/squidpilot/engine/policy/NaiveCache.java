package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.Request;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** A cache that scans a list for every decision. Subclasses state a policy's rule as printed. */
abstract class NaiveCache {
  static final long CAPACITY = 100_000;

  /** A held object. */
  static final class Entry {
    int id;
    long size;
    int f;
    long last;
    long next;
    int remaining;
    double key;
    int segment;
  }

  /** Least recently used or moved first, unless {@link #hit} is overridden. */
  final List<Entry> held = new ArrayList<>();

  long now;

  abstract Entry victim(long wanted);

  boolean admits(Entry newcomer) {
    return true;
  }

  /** Called on every request, before anything else. */
  void count(int id) {}

  /** Called after an entry and after a hit. */
  void touched(Entry entry) {}

  void hit(Entry entry) {
    moveTo(entry.segment, entry);
  }

  void store(Entry newcomer) {
    while (bytes(held) + newcomer.size > CAPACITY) {
      held.remove(victim(newcomer.size));
    }
    held.add(newcomer);
  }

  final boolean access(Request request) {
    Entry entry = held.stream().filter(e -> e.id == request.id).findAny().orElseGet(Entry::new);
    boolean hit = entry.f++ > 0;
    entry.id = request.id;
    entry.size = request.size;
    entry.next = request.next;
    entry.remaining = request.remaining;
    boolean store = !hit && admits(entry);
    entry.last = ++now;
    count(request.id);
    if (hit) {
      hit(entry);
    } else if (store) {
      store(entry);
    }
    touched(entry);
    return hit;
  }

  final void moveTo(int segment, Entry entry) {
    held.remove(entry);
    held.add(entry);
    entry.segment = segment;
  }

  final List<Entry> in(int segment) {
    return held.stream().filter(entry -> entry.segment == segment).toList();
  }

  final Entry smallest(ToDoubleFunction<Entry> key) {
    return Collections.min(held, Comparator.comparingDouble(key).thenComparingLong(e -> e.last));
  }

  static long bytes(List<Entry> entries) {
    return entries.stream().mapToLong(entry -> entry.size).sum();
  }
}
