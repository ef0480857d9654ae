package io.squidpilot.cli.setup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Squid's binary, as a tool to check a configuration and to signal the Squid that runs with it. */
record SquidProgram(String path) {
  private static final int ASSUMED_VERSION = 5;
  private static final int MAX_COMPLAINTS = 10;

  private record Outcome(boolean succeeded, String output) {}

  /** The installed Squid. An ordinary user's PATH lacks /usr/sbin. */
  static SquidProgram installed() {
    boolean onPath =
        Stream.of(requireNonNullElse(System.getenv("PATH"), "").split(":"))
            .anyMatch(directory -> Files.isExecutable(Path.of(directory, "squid")));
    return new SquidProgram(onPath ? "squid" : "/usr/sbin/squid");
  }

  int majorVersion() {
    try {
      Matcher banner = Pattern.compile("Version (\\d{1,3})\\.").matcher(run("-v").output());
      return banner.find() ? Integer.parseInt(banner.group(1)) : ASSUMED_VERSION;
    } catch (BadInputException e) {
      return ASSUMED_VERSION;
    }
  }

  /** Throws, with Squid's complaints, unless it accepts a configuration. */
  void parse(Path conf) {
    require(run("-k", "parse", "-f", conf.toString()), "Squid rejects the configuration");
  }

  /** Whether a Squid runs with a configuration, and may be signalled. */
  boolean isRunning(Path conf) {
    return hasPidFile(conf)
        || SquidProcesses.masterOf(conf).filter(pid -> signal("0", pid).succeeded()).isPresent();
  }

  void reconfigure(Path conf) {
    require(
        hasPidFile(conf)
            ? run("-k", "reconfigure", "-f", conf.toString())
            : SquidProcesses.masterOf(conf)
                .map(pid -> signal("HUP", pid))
                .orElse(new Outcome(false, "ERROR: no Squid runs with " + conf)),
        "Squid could not be reconfigured");
  }

  /**
   * Whether {@code squid -k} finds the right process. The default pid file belongs to the default
   * configuration, and a macro in its name depends on how Squid was started.
   */
  private boolean hasPidFile(Path conf) {
    boolean itsOwn =
        SquidConf.read(conf)
            .last("pid_filename")
            .map(line -> !line.argument(0).matches("none|.*\\$\\{.*"))
            .orElseGet(() -> SquidProcesses.isSameFile(conf, SquidConf.DEFAULT_FILE));
    return itsOwn && run("-k", "check", "-f", conf.toString()).succeeded();
  }

  private static Outcome signal(String name, long pid) {
    return new SquidProgram("/bin/sh").run("-c", "kill -s " + name + " " + pid);
  }

  private static void require(Outcome outcome, String failure) {
    if (!outcome.succeeded()) {
      throw new BadInputException(
          failure
              + ":"
              + outcome
                  .output()
                  .lines()
                  .filter(line -> line.matches(".*(FATAL|ERROR|unrecognized).*"))
                  .limit(MAX_COMPLAINTS)
                  .map(line -> "\n  " + Printable.escape(line))
                  .collect(joining()));
    }
  }

  private Outcome run(String... arguments) {
    try {
      Process process =
          new ProcessBuilder(Stream.concat(Stream.of(path), Stream.of(arguments)).toList())
              .redirectErrorStream(true)
              .start();
      String output = new String(process.getInputStream().readAllBytes(), UTF_8);
      return new Outcome(process.onExit().join().exitValue() == 0, output);
    } catch (IOException e) {
      throw new BadInputException(
          "cannot run " + path + ". Install Squid, or name its program with --squid.", e);
    }
  }
}
