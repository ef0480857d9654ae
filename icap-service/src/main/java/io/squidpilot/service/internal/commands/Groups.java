package io.squidpilot.service.internal.commands;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;

/** Sums by name. Names come from strangers, so those beyond a limit share one group. */
final class Groups<T> {
  private static final int MAX_NAMES = 200_000;

  /** Adds two values of a group. */
  interface Sum<T> {
    T of(String name, T first, T second);
  }

  private final Map<String, T> values = new HashMap<>();
  private final Sum<T> sum;

  Groups(Sum<T> sum) {
    this.sum = sum;
  }

  void add(String name, T value) {
    String group = values.size() < MAX_NAMES || values.containsKey(name) ? name : "(others)";
    values.merge(group, value, (first, second) -> sum.of(group, first, second));
  }

  List<T> largest(ToLongFunction<T> size, int limit) {
    return values.values().stream()
        .sorted(Comparator.comparingLong(size).reversed())
        .limit(limit)
        .toList();
  }
}
