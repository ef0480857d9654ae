package io.squidpilot.service.internal.rules;

import io.squidpilot.engine.url.ExceptionTable;
import io.squidpilot.engine.url.Rule;
import io.squidpilot.service.internal.squid.ObjectName;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the operator has laid down about individual objects.
 *
 * @param pinBudget the bytes that pinned objects may take
 * @param purgeHelper whether variants of several headers can be purged
 */
public record ActiveRules(
    ExceptionTable exceptions, List<Rule> pins, long pinBudget, boolean purgeHelper) {

  /** The first exception that keeps an object out, or null. The body's length may be -1. */
  public @Nullable Rule exceptionFor(ObjectName name, long bodyBytes) {
    return firstMatch(exceptions.rules(), name, bodyBytes);
  }

  public boolean isPinned(ObjectName name, long bodyBytes) {
    return firstMatch(pins, name, bodyBytes) != null;
  }

  /** How strongly the rules care: 2 for an exception, 1 for a pin, and otherwise 0. */
  public int strengthFor(ObjectName name, long bodyBytes) {
    return exceptionFor(name, bodyBytes) != null ? 2 : isPinned(name, bodyBytes) ? 1 : 0;
  }

  public static @Nullable Rule firstMatch(List<Rule> rules, ObjectName name, long bodyBytes) {
    for (int i = 0; i < rules.size(); i++) {
      if (name.matches(rules.get(i), bodyBytes)) {
        return rules.get(i);
      }
    }
    return null;
  }

  /** The pins and exceptions that name one whole URL. */
  public List<Rule> urlRules() {
    return Stream.concat(pins.stream(), exceptions.rules().stream())
        .filter(rule -> rule.kind() == Rule.Kind.URL && !rule.value().startsWith("/"))
        .toList();
  }
}
