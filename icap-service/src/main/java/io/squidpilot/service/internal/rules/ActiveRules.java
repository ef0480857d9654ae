package io.squidpilot.service.internal.rules;

import io.squidpilot.engine.url.ExceptionTable;
import io.squidpilot.engine.url.Rule;
import io.squidpilot.service.internal.squid.ObjectName;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the operator has laid down about individual objects.
 *
 * @param pinBudget the bytes that pinned objects may take
 * @param purgeHelper whether variants of several headers can be purged
 */
public record ActiveRules(
    ExceptionTable exceptions, List<Rule> pins, long pinBudget, boolean purgeHelper) {
  public @Nullable Rule exceptionFor(ObjectName name, long size) {
    return exceptions.match(name.url(), name.contentType(), size);
  }

  public boolean isPinned(ObjectName name, long size) {
    for (int i = 0; i < pins.size(); i++) {
      if (pins.get(i).matches(name.url(), name.contentType(), size)) {
        return true;
      }
    }
    return false;
  }
}
