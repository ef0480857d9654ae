package io.squidpilot.service.internal.store;

import io.squidpilot.service.health.Problem;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.Ranking;
import io.squidpilot.service.internal.runtime.Health;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** The catalog and the policy's state, and the MapDB file that they are saved in. */
public record CatalogFile(ObjectTracker objects, Journal journal) {
  private static final String FILE = "catalog.db";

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
        Map.of("catalog", catalog.columns(), ranking.spec().toString(), ranking.cache().columns()),
        catalog.names(),
        catalog::idCount);
  }
}
