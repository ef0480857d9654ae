package io.squidpilot.cli.setup;

import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.cli.command.ServiceCommand;
import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Settings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "doctor",
    description =
        "Tests each link between Squid and the service, and looks for mistakes in squid.conf.",
    footer = {
      "%nExits with 0 if no check fails, 1 if one does, and 3 if the service is down.",
      "%nExamples:",
      "  sudo squidpilot doctor",
      "  squidpilot doctor --json | jq '.findings[] | select(.result != \"ok\")'"
    })
final class DoctorCommand extends ServiceCommand {
  @Option(
      names = "--squid-conf",
      paramLabel = "FILE",
      description = "Squid's configuration. Default: /etc/squid/squid.conf.")
  private @Nullable Path squidConf;

  /** What {@code --json} prints. */
  record Verdict(boolean healthy, List<Finding> findings) {}

  @Override
  public Integer call() {
    Config config = config().load();
    List<Finding> skipped = new ArrayList<>();
    SquidConf conf =
        squidConf == null ? readDefault(config, skipped::add) : SquidConf.read(squidConf);
    List<Finding> findings =
        Stream.concat(Doctor.examine(config, conf, config().client()).stream(), skipped.stream())
            .toList();
    boolean healthy = !Finding.anyFailed(findings);
    print(
        new Verdict(healthy, findings),
        verdict -> Doctor.withoutConsequences(findings).forEach(finding -> finding.print(out())));
    if (!Doctor.passed(Doctor.SERVICE, findings)) {
      return ExitCode.UNAVAILABLE;
    }
    return healthy ? ExitCode.OK : ExitCode.NEGATIVE;
  }

  /** The usual file, unless it is out of reach or plainly belongs to another Squid. */
  private static SquidConf readDefault(Config config, Consumer<Finding> skip) {
    String reason;
    try {
      SquidConf conf = SquidConf.read(SquidConf.DEFAULT_FILE);
      if (PortHookup.takesRequestsAt(conf, config.get(Settings.PROXY))) {
        return conf;
      }
      reason = SquidConf.DEFAULT_FILE + " has no http_port at squid.proxy.";
    } catch (BadInputException e) {
      reason = e.getMessage();
    }
    skip.accept(Finding.skipped("squid_conf", reason + " Name the file with --squid-conf."));
    return SquidConf.STOCK;
  }
}
