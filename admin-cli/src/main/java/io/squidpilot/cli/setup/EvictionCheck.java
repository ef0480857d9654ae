package io.squidpilot.cli.setup;

import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Mode;
import io.squidpilot.service.config.Settings;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;

/**
 * Proves that a PURGE removes an object and a variant, by trying it. A variant is named by its mark
 * after the URL, which fails on a Squid that escapes paths or parses them strictly.
 */
final class EvictionCheck {
  static final String MARKS_FAIL = "This Squid does not purge a reply with Vary by its URL.";
  static final String HELPER_REMEDY = "Run 'squidpilot attach', which adds a helper and sets:";

  private static final String CHECK = "purge_test";
  private static final String USE_HELPER = "purge_helper = true";

  private EvictionCheck() {}

  static boolean wouldGainFromHelper(Config config, SquidConf conf) {
    try (SquidProbe probe = new SquidProbe(config)) {
      return run(config, conf, probe).lines().equals(List.of(USE_HELPER));
    }
  }

  static Finding run(Config config, SquidConf conf, SquidProbe probe) {
    if (config.get(Settings.MODE) == Mode.OBSERVE) {
      return Finding.skipped(CHECK, "The service only observes.");
    }
    if (conf.workers() != config.workerProxies().size()) {
      return Finding.skipped(CHECK, "Each of the test's requests could reach another worker.");
    }
    InetSocketAddress proxy = config.workerProxies().get(0);
    Optional<Boolean> plain =
        SquidProbe.fetchesDirectly(config, conf) ? probe.evicts(proxy, "") : Optional.empty();
    if (plain.isEmpty()) {
      return Finding.skipped(CHECK, "Squid does not fetch and store a test object from this host.");
    }
    if (!plain.get()) {
      return Finding.failure(
          CHECK,
          "Squid still serves a test object after a PURGE, so a rule above squidpilot's lines"
              + " refuses or rewrites it. Run:",
          "squidpilot attach");
    }
    return probe
        .evicts(proxy, "Accept-Encoding")
        .map(
            gone ->
                gone
                    ? Finding.ok(CHECK, "A test object and a variant were stored, purged and gone.")
                    : variantStays(config, conf))
        .orElse(Finding.ok(CHECK, "A test object was stored, purged and gone."));
  }

  private static Finding variantStays(Config config, SquidConf conf) {
    if (config.get(Settings.PURGE_HELPER)) {
      String unused = "purge_helper is set, but Squid does not use the helper. Run:";
      // Attach puts ours in front of the operator's in a second step, so the first must pass.
      return TuneFiles.areNeededToPurge(config, conf) && !TuneFiles.passPurges(conf)
          ? Finding.warning(CHECK, unused, "squidpilot attach")
          : Finding.failure(CHECK, unused, "squidpilot attach");
    }
    return conf.withoutOurs().has("store_id_program")
        ? Finding.warning(
            CHECK,
            MARKS_FAIL
                + " To put our StoreID helper in front of yours, set purge_helper = true and attach"
                + " again.")
        : Finding.warning(CHECK, MARKS_FAIL + " " + HELPER_REMEDY, USE_HELPER);
  }
}
