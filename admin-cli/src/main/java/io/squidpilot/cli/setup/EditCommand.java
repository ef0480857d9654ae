package io.squidpilot.cli.setup;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import io.squidpilot.cli.command.ConfigOption;
import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.cli.terminal.Colour;
import io.squidpilot.cli.terminal.Prompt;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * What {@code attach}, {@code detach} and {@code tune} share: a change to squid.conf that is shown
 * and confirmed.
 */
abstract class EditCommand implements Callable<Integer> {
  /** Squid reconfigures in its own time, and with many helpers that takes seconds. */
  private static final Duration PATIENCE = Duration.ofSeconds(8);

  private static final Duration PAUSE = Duration.ofMillis(250);

  @Spec private CommandSpec spec;
  @Mixin private ConfigOption config;

  @Option(
      names = "--squid-conf",
      paramLabel = "FILE",
      description = "Squid's configuration. Default: /etc/squid/squid.conf.")
  private Path squidConf = SquidConf.DEFAULT_FILE;

  @Option(
      names = "--squid",
      paramLabel = "PROGRAM",
      description = "Squid's program. Default: the installed one.")
  private @Nullable String program;

  @Option(
      names = {"-n", "--dry-run"},
      description = "Show the change and stop.")
  private boolean dryRun;

  @Option(
      names = {"-y", "--yes"},
      description = "Do not ask.")
  private boolean confirmed;

  final ConfigOption config() {
    return config;
  }

  final PrintWriter out() {
    return spec.commandLine().getOut();
  }

  final PrintWriter err() {
    return spec.commandLine().getErr();
  }

  final Path squidConf() {
    return squidConf;
  }

  final SquidProgram squid() {
    return program == null ? SquidProgram.installed() : new SquidProgram(program);
  }

  final boolean isDryRun() {
    return dryRun;
  }

  /** Opens squid.conf, unless squidpilot's lines are in a file that it includes. */
  final ConfFile open() {
    ConfFile file = new ConfFile(squidConf);
    for (SquidConf.Directive line : file.conf().directives()) {
      if (line.argument(0).equals("squidpilot_host")
          && !(line.ours() && line.file().equals(file.path()))) {
        throw new BadInputException(
            "squidpilot's lines were added by hand, at %s. Remove them, or the include that names their file, and reconfigure Squid."
                .formatted(line.place()));
      }
    }
    return file;
  }

  /** Prints the lines that go and those that come. */
  final void show(ConfFile file, String next) {
    show(file.path(), file.text(), next);
  }

  final void show(Path path, String text, String next) {
    out().println(Colour.BOLD.of("Changes to " + path + ":"));
    List<String> gone = surplus(text, next);
    List<String> added = surplus(next, text);
    gone.forEach(line -> out().println(Colour.RED.of("- " + Printable.escape(line))));
    added.forEach(line -> out().println(Colour.GREEN.of("+ " + Printable.escape(line))));
    if (gone.isEmpty() && added.isEmpty()) {
      out().println("squidpilot's lines move back to their place.");
    }
  }

  /** Throws unless Squid accepts the new text. */
  final void parse(ConfFile file, String next) {
    try {
      file.tryOut(next, squid()::parse);
    } catch (BadInputException e) {
      // If the fault was there before, this names it by the operator's own line number.
      squid().parse(file.path());
      throw e;
    }
  }

  final boolean confirm() {
    if (confirmed
        || Prompt.confirm(
            err(),
            "Change squid.conf and reconfigure Squid?",
            "nothing was changed. Add --yes to go ahead.")) {
      return true;
    }
    out().println("Nothing was changed.");
    return false;
  }

  /** Backs the file up and replaces it. */
  final void save(ConfFile file, String next) {
    out().println("Kept the old file as " + file.backUp() + ".");
    file.replace(next);
  }

  /**
   * Reconfigures Squid and repeats some checks until they pass. If they do not, it restores the
   * file as it was first read, and whatever else {@code restore} does, and returns false.
   */
  final boolean reconfigureOrRollBack(
      ConfFile file, Supplier<List<Finding>> checks, Runnable restore) {
    boolean healthy = false;
    try {
      squid().reconfigure(file.path());
      List<Finding> findings = examine(checks);
      Doctor.withoutConsequences(findings).forEach(finding -> finding.print(out()));
      healthy = isHealthy(findings);
    } finally {
      if (!healthy) {
        file.replace(file.text());
        restore.run();
        out().println("Rolled back: " + file.path() + " is as it was.");
        reconfigureBack(file);
      }
    }
    return healthy;
  }

  static void pause() {
    LockSupport.parkNanos(PAUSE.toNanos());
  }

  /** Failures that tell of the time before the change are no reason to undo it. */
  private static boolean isHealthy(List<Finding> findings) {
    return !Finding.anyFailed(
        findings.stream()
            .filter(finding -> !ServiceChecks.FAILURES.contains(finding.check()))
            .toList());
  }

  private void reconfigureBack(ConfFile file) {
    if (squid().isRunning(file.path())) {
      squid().reconfigure(file.path());
    } else {
      out().println("Squid has stopped. See its cache.log, and start it again.");
    }
  }

  private static List<Finding> examine(Supplier<List<Finding>> checks) {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    List<Finding> findings;
    do {
      pause();
      findings = checks.get();
    } while (!isHealthy(findings) && System.nanoTime() - deadline < 0);
    return findings;
  }

  private static List<String> surplus(String text, String other) {
    Map<String, Long> unmatched =
        new HashMap<>(other.lines().collect(groupingBy(line -> line, counting())));
    return text.lines().filter(line -> unmatched.merge(line, -1L, Long::sum) < 0).toList();
  }
}
