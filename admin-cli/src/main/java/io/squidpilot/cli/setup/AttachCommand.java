package io.squidpilot.cli.setup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.service.admin.Operation;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Settings;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "attach",
    description =
        "Adds squidpilot's lines to squid.conf, reconfigures Squid and runs doctor. Undoes the"
            + " change if that fails.",
    footer = {
      "%nExamples:",
      "  sudo squidpilot attach",
      "  squidpilot attach --dry-run",
      "  sudo squidpilot attach --yes --squid-conf /etc/squid/mirror.conf"
    })
final class AttachCommand extends EditCommand {
  @Mixin private HookupOptions options;

  @Override
  public Integer call() {
    Config config = config().load();
    ConfFile file = open();
    String next = attached(config, file);
    if (next.equals(file.text())) {
      out().println(file.path() + " has squidpilot's lines already. Nothing was changed.");
      return ExitCode.OK;
    }
    show(file, next);
    if (isDryRun()) {
      return ExitCode.OK;
    }
    parse(file, next);
    List<Finding> mistakes = ConfChecks.ofTheOperator(config, file.conf());
    if (Finding.anyFailed(mistakes)) {
      mistakes.forEach(finding -> finding.print(out()));
      out().println("Nothing was changed. Mend that, and attach again.");
      return ExitCode.NEGATIVE;
    }
    boolean running = squid().isRunning(file.path());
    if (running) {
      // Throws if the service is down, when there would be nothing to test the change against.
      config().client().ask(Status.GET, new Operation.Nothing());
    }
    if (!confirm()) {
      return ExitCode.NEGATIVE;
    }
    save(file, next);
    if (!running) {
      out()
          .println(
              "Squid is not running, or not as a user whom you may signal. Restart it, then run"
                  + " 'squidpilot doctor'.");
      return ExitCode.OK;
    }
    Supplier<List<Finding>> doctor =
        () -> Doctor.examine(config, SquidConf.read(file.path()), config().client());
    if (!reconfigureOrRollBack(file, doctor, () -> {})) {
      return ExitCode.NEGATIVE;
    }
    out().println("Attached.");
    return ExitCode.OK;
  }

  /**
   * Our rules go first, since in each of Squid's lists the first match decides. Our ports and a
   * store log that overrides the operator's go last.
   */
  private String attached(Config config, ConfFile file) {
    SquidConf theirs = file.conf().withoutOurs();
    String rest = file.withoutOurs();
    String last = PortHookup.lines(config, theirs);
    Optional<SquidConf.Directive> storeLog = theirs.last("cache_store_log");
    if (storeLog.isPresent()) {
      if (!storeLog.get().argument(0).equals("none")
          && config.get(Settings.STORE_LOG_COPY).isEmpty()) {
        throw new BadInputException(
            storeLog.get().place()
                + ": Squid has only one store log, and squidpilot needs it. Remove that line, or"
                + " set squid.store_log_copy to have the service write the file.");
      }
      last += "# The last cache_store_log line wins.\n" + Hookup.storeLogLines(config);
    }
    if (!last.isEmpty()) {
      rest +=
          (rest.endsWith("\n") ? "" : "\n")
              + "%s: keep these lines last ---\n%s%s ---\n"
                  .formatted(Hookup.BEGIN, last, Hookup.END);
    }
    SquidConf overridden =
        new SquidConf(
            theirs.directives().stream()
                .filter(line -> !line.name().equals("cache_store_log"))
                .toList());
    return new String(
            Hookup.linesWithoutPorts(config, overridden, options.veto(squid())).getBytes(UTF_8),
            ISO_8859_1)
        + rest;
  }
}
