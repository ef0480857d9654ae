package io.squidpilot.cli.setup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.service.admin.AdminClient;
import io.squidpilot.service.admin.Operation;
import io.squidpilot.service.admin.Reloaded;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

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

  @Option(
      names = "--offline",
      negatable = true,
      description = "Keep cached copies served while origins are down. Default: as last attached.")
  private @Nullable Boolean offline;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description =
          "Write the attached configuration here, for a Squid that is yet to start, and change"
              + " nothing else. Needs neither Squid nor the service.")
  private @Nullable Path output;

  @Override
  public Integer call() {
    // Faults in the file are reported as for any other command.
    config().load();
    ConfFile file = open();
    ConfigEdit ports = new ConfigEdit(config().file());
    FreePorts.choose(file.conf(), ports, () -> servesAnother(file));
    Config config = ports.result();
    String next = new TuneFiles(file).keepIncludes(file, attached(config, file));
    if (output != null) {
      TuneFiles.requireUnneeded(config, file.conf());
      return isSound(config, file) ? writeCopy(ports, file, next, output) : ExitCode.NEGATIVE;
    }
    if (next.equals(file.text()) && ports.isEmpty()) {
      if (isChainOutdated(config, file)) {
        return chain(config);
      }
      out().println(file.path() + " has squidpilot's lines already. Nothing was changed.");
      return isDryRun() || !squid().isRunning(file.path()) ? ExitCode.OK : fallBack(config);
    }
    ports.show(this);
    show(file, next);
    parse(file, next);
    if (!isSound(config, file)) {
      return ExitCode.NEGATIVE;
    }
    int code = isDryRun() ? ExitCode.OK : apply(ports, file, next);
    return code == ExitCode.OK && isChainOutdated(config, file) ? chain(config) : code;
  }

  private static boolean isChainOutdated(Config config, ConfFile file) {
    return TuneFiles.areNeededToPurge(config, file.conf()) != TuneFiles.passPurges(file.conf());
  }

  /** Puts our StoreID helper in front of the operator's for purge_helper, or takes it away. */
  private int chain(Config config) {
    ConfFile file = open();
    return new TuneEdit(this, config, file).change(new TuneFiles(file).applied(file), true);
  }

  private boolean isSound(Config config, ConfFile file) {
    List<Finding> mistakes = ConfChecks.beforeAttaching(config, file.conf());
    if (Finding.anyFailed(mistakes)) {
      mistakes.forEach(finding -> finding.print(out()));
      out().println("Nothing was changed. Mend that, and attach again.");
    }
    return !Finding.anyFailed(mistakes);
  }

  private int writeCopy(ConfigEdit ports, ConfFile file, String next, Path copy) {
    if (!ports.isEmpty()) {
      ports.show(this);
      out().println("Nothing was written. Set that in the file or its variable, and attach again.");
      return ExitCode.NEGATIVE;
    }
    if (isDryRun()) {
      show(file, next);
    } else {
      AttachedCopy.write(file, next, copy);
      out().println("Wrote " + copy + ". Start Squid with that file.");
    }
    return ExitCode.OK;
  }

  private int apply(ConfigEdit ports, ConfFile file, String next) {
    boolean running = squid().isRunning(file.path());
    if (running && ports.isEmpty()) {
      // Throws if the service is down, when there would be nothing to test the change against.
      status();
    }
    if (!confirm()) {
      return ExitCode.NEGATIVE;
    }
    ports.save();
    if (!ports.isEmpty()) {
      out().println("Wrote the ports to " + config().file() + ". Restart the service to use them.");
      if (running) {
        out().println("Squid is not attached yet: attach again after that restart.");
        return ExitCode.NEGATIVE;
      }
    }
    save(file, next);
    if (!running) {
      out()
          .println(
              "No Squid that you may signal runs with this file. Start or restart it, then run"
                  + " 'squidpilot doctor'.");
      return ExitCode.OK;
    }
    Config config = ports.result();
    if (!reconfigureOrRollBack(file, () -> examine(config, file), () -> {})) {
      return ExitCode.NEGATIVE;
    }
    out().println("Attached.");
    if (file.conf().all("cache_dir").isEmpty()) {
      out().println("Nothing is steered until Squid has a cache_dir. Add one as shown above.");
    }
    return fallBack(config);
  }

  /** Turns to the StoreID helper if this Squid cannot purge a variant without it. */
  private int fallBack(Config config) {
    ConfFile file = open();
    if (!EvictionCheck.wouldGainFromHelper(config, file.conf())) {
      return ExitCode.OK;
    }
    if (!anyoneMayRun(Hookup.helperProgram())) {
      // Squid would exit, since it does when a helper keeps failing.
      out()
          .println(
              "Squid's user may be unable to run %s, so that helper is not added. Install squidpilot where everybody can read it."
                  .formatted(Hookup.helperProgram()));
      return ExitCode.OK;
    }
    ConfigEdit helper = new ConfigEdit(config().file());
    helper.set(Settings.PURGE_HELPER, "true", EvictionCheck.MARKS_FAIL + " A helper can.");
    String next = new TuneFiles(file).keepIncludes(file, attached(helper.result(), file));
    helper.show(this);
    show(file, next);
    parse(file, next);
    status();
    if (!confirm()) {
      return ExitCode.OK;
    }
    helper.save();
    save(file, next);
    if (reconfigureOrRollBack(file, () -> examine(helper.result(), file), helper::undo)) {
      config().client().ask(Reloaded.RELOAD, new Operation.Nothing());
      out().println("Attached, with the helper.");
    } else {
      out().println("Attached without the helper. Squid evicts replies with Vary by itself.");
    }
    return ExitCode.OK;
  }

  private static boolean anyoneMayRun(Path path) {
    try {
      Path parent = path.toAbsolutePath().getParent();
      return Files.getPosixFilePermissions(path).contains(PosixFilePermission.OTHERS_EXECUTE)
          && (parent == null || anyoneMayRun(parent));
    } catch (IOException e) {
      return false;
    }
  }

  private List<Finding> examine(Config config, ConfFile file) {
    return Doctor.examine(config, SquidConf.read(file.path()), config().client());
  }

  private Status status() {
    return config().client().ask(Status.GET, new Operation.Nothing());
  }

  /** The service tells or, while it is down, the usual squid.conf does. */
  private boolean servesAnother(ConfFile file) {
    try {
      Status.Squid squid = status().squid();
      return squid.reachable() && squid.feedConnections() > 0;
    } catch (AdminClient.UnavailableException e) {
      return config().file().equals(Config.DEFAULT_FILE)
          && Files.isReadable(SquidConf.DEFAULT_FILE)
          && !SquidProcesses.isSameFile(file.path(), SquidConf.DEFAULT_FILE)
          && Hookup.isIn(SquidConf.read(SquidConf.DEFAULT_FILE));
    }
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
      if (Hookup.keepsStoreLog(storeLog.get()) && config.get(Settings.STORE_LOG_COPY).isEmpty()) {
        throw new BadInputException(
            storeLog.get().place()
                + ": Squid has only one store log, and squidpilot needs it. Remove that line, or"
                + " set squid.store_log_copy to have the service write the file.");
      }
      last += "# The last cache_store_log line wins.\n" + Hookup.storeLogLines(config);
    }
    if (offline == null ? OfflineHookup.isIn(file) : offline) {
      last += new String(OfflineHookup.lines(theirs, true).getBytes(UTF_8), ISO_8859_1);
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
