package io.squidpilot.service.control;

import io.squidpilot.engine.url.Rule;
import io.squidpilot.service.admin.RuleText;
import io.squidpilot.service.catalog.Catalog;
import io.squidpilot.service.catalog.Flag;
import io.squidpilot.service.squid.ObjectName;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** The stored objects that match all of some rules. Vary markers are not objects to an operator. */
final class Selection implements IntPredicate {
  private final Catalog catalog;
  private final List<Rule> rules;

  Selection(Catalog catalog, List<RuleText> filters) {
    this.catalog = catalog;
    this.rules = filters.stream().map(RuleText::toRule).toList();
  }

  @Override
  public boolean test(int id) {
    ObjectName name = nameIfStored(catalog, id);
    return name != null
        && rules.stream()
            .allMatch(rule -> rule.matches(name.url(), name.contentType(), catalog.bytes(id)));
  }

  static @Nullable ObjectName nameIfStored(Catalog catalog, int id) {
    return catalog.isOnDisk(id) && !catalog.is(id, Flag.MARKER) ? catalog.name(id) : null;
  }
}
