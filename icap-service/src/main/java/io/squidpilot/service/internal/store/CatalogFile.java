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
public record CatalogFile(ObjectTracker holdings, Journal journal) {
  private static final String FILE = "catalog.db";

  /** Loads what was saved into new holdings. After damage it starts again with empty ones. */
  public static CatalogFile load(
      StateDirectory directory, Supplier<ObjectTracker> empty, Health health) {
    while (true) {
      ObjectTracker holdings = empty.get();
      Journal journal = new Journal(directory.resolve(FILE), rowsOf(holdings), health);
      Optional<String> damage = journal.load(holdings::resume);
      if (damage.isEmpty()) {
        return new CatalogFile(holdings, journal);
      }
      health.raise(Problem.STATE_REBUILT, damage.get());
    }
  }

  /** Must follow a switch of policy, which brings new columns. */
  public void onPolicySwitch() {
    journal.watch(rowsOf(holdings));
  }

  private static Rows rowsOf(ObjectTracker holdings) {
    Catalog catalog = holdings.catalog();
    Ranking ranking = holdings.ranking();
    return new Rows(
        Map.of("catalog", catalog.columns(), ranking.spec().toString(), ranking.cache().columns()),
        catalog.names(),
        catalog::idCount);
  }
}
