package io.squidpilot.cli.setup;

import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.service.admin.AdminClient;
import io.squidpilot.service.admin.Operation;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.health.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** Runs every check that the state of Squid and the service allows. */
final class Doctor {
  static final String SERVICE = "service";

  private static final String OUTDATED = Choices.nameOf(Problem.HOOKUP_OUTDATED);
  private static final Set<String> NEED_HOOKUP =
      Set.of("purge", "own_ports", "access_log", "store_log", "veto", "purge_test");

  private Doctor() {}

  /**
   * @param conf {@link SquidConf#STOCK} if Squid's configuration is not at hand
   */
  static List<Finding> examine(Config config, SquidConf conf, AdminClient client) {
    List<Finding> findings = new ArrayList<>();
    try (SquidProbe probe = new SquidProbe(config)) {
      findings.addAll(new SquidChecks(config, probe).run());
      boolean squidAnswers = passed("squid", findings);
      Supplier<Status> service = () -> client.ask(Status.GET, new Operation.Nothing());
      Status status = service.get();
      findings.add(
          0,
          Finding.ok(
              SERVICE,
              "squidpilotd %s answers, with policy %s."
                  .formatted(status.version(), status.policy())));
      if (squidAnswers) {
        findings.addAll(new LinkChecks(config, conf, probe, service).run());
        findings.add(EvictionCheck.run(config, conf, probe));
        findings.addAll(
            ServiceChecks.run(config, conf, service.get(), passed("manager", findings)));
      }
    } catch (AdminClient.UnavailableException e) {
      findings.removeIf(finding -> finding.check().equals(SERVICE));
      findings.add(0, Finding.failure(SERVICE, String.valueOf(e.getMessage())));
    }
    if (!conf.directives().isEmpty()) {
      List<Finding> mistakes = ConfChecks.run(config, conf);
      // What both the service and squid.conf show is said once.
      findings.removeIf(finding -> finding.check().equals(OUTDATED) && Hookup.isOutdated(conf));
      findings.addAll(
          mistakes.isEmpty()
              ? List.of(
                  Finding.ok(
                      "squid_conf",
                      "No line in squid.conf defeats caching. 'squidpilot tune' shows what the"
                          + " traffic does."))
              : mistakes);
    }
    return findings;
  }

  /** Leaves out what only follows from another finding, since its advice would mislead. */
  static List<Finding> withoutConsequences(List<Finding> findings) {
    List<Finding> causes = new ArrayList<>(findings);
    if (findings.contains(ConfChecks.NOT_ATTACHED)) {
      causes.removeIf(finding -> NEED_HOOKUP.contains(finding.check()));
    }
    if (findings.contains(ConfChecks.NO_CACHE_DIR)) {
      causes.removeIf(
          finding -> finding.check().equals("store") && finding.is(Finding.Result.WARNING));
    }
    return causes;
  }

  static boolean passed(String check, List<Finding> findings) {
    return findings.stream()
        .anyMatch(finding -> finding.check().equals(check) && finding.is(Finding.Result.OK));
  }
}
