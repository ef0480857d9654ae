package io.squidpilot.service.internal.store;

import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.service.health.Problem;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.Ranking;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.squid.ObjectName;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** The catalog and the policy's state, and the MapDB file that they are saved in. */
public record CatalogFile(ObjectTracker objects, Journal journal) {
  private static final String FILE = "catalog.db";
  private static final String CATALOG = "catalog";

  /** Loads what was saved into an empty catalog. After damage it starts again with another. */
  public static CatalogFile load(Journals journals, Supplier<ObjectTracker> empty, Health health) {
    while (true) {
      ObjectTracker objects = empty.get();
      Journal journal = journals.open(FILE, rowsOf(objects));
      Optional<String> damage = journal.load(objects::resume);
      if (damage.isEmpty()) {
        journals.keep(journal);
        return new CatalogFile(objects, journal);
      }
      health.raise(Problem.STATE_REBUILT, damage.get());
    }
  }

  /** Must follow a switch of policy, which brings new columns. */
  public void onPolicySwitch() {
    journal.watch(rowsOf(objects));
  }

  private static Rows rowsOf(ObjectTracker objects) {
    Catalog catalog = objects.catalog();
    Ranking ranking = objects.ranking();
    return new Rows(
        Map.of(CATALOG, catalog.columns(), ranking.spec().stateName(), ranking.cache().columns()),
        catalog.names(),
        catalog::idCount,
        CatalogFile::currentName,
        ObjectName::redact);
  }

  /** The first release named a policy's columns after its spec as it was typed. */
  private static String currentName(String saved) {
    String[] parts = saved.split("/", 2);
    if (parts[0].equals(CATALOG)) {
      return CATALOG + "/" + Catalog.RENAMED_COLUMNS.getOrDefault(parts[1], parts[1]);
    }
    try {
      return PolicySpec.parse(parts[0]).stateName() + "/" + parts[1];
    } catch (BadInputException e) {
      return saved; // No policy of this release has such a column.
    }
  }
}
