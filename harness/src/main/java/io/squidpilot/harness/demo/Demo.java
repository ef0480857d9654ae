package io.squidpilot.harness.demo;

import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.cli.terminal.TextTable;
import io.squidpilot.engine.log.LogFormat;
import io.squidpilot.engine.log.LogReader;
import io.squidpilot.engine.policy.Policies;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Units;
import io.squidpilot.harness.rig.Origin;
import io.squidpilot.harness.rig.Pace;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.harness.rig.Workload;
import io.squidpilot.service.config.Settings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Shows squidpilot at work on private Squids. */
@Command(
    name = "scripts/demo",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description =
        "Replays the same traffic through Squid alone and Squid with squidpilot, and counts at the"
            + " origin. Then runs build jobs before and after tune.")
public final class Demo implements Runnable {
  private static final int POPULAR_OBJECTS = 4000;
  private static final int MAX_OBJECT_BYTES = 64 << 20;

  @Spec private CommandSpec spec;

  @Option(
      names = "--log",
      paramLabel = "FILE",
      description =
          "Replay this access log. Its URLs are served by the local origin; no real host is"
              + " contacted.")
  private @Nullable Path log;

  @Option(names = "--requests", description = "How many requests to replay, up to 10 million.")
  private int requests = 15_000;

  @Option(
      names = "--rate",
      description =
          "Requests a second. Squid evicts once a second, so a high rate is unfair to it.")
  private int rate = 300;

  @Option(names = "--cache-mb", description = "The size of each cache_dir.")
  private int cacheMegabytes = 16;

  @Option(names = "--policy", description = "squidpilot's policy.")
  private String policy = Policies.DEFAULT;

  @Option(
      names = "--keep",
      description =
          "Keep running with traffic afterwards, until Ctrl-C, to try the CLI and the dashboard.")
  private boolean keep;

  @Option(
      names = "--tune",
      description = "Show only the second part: build jobs before and after tune.")
  private boolean onlyTune;

  private record Arm(String name, Rig rig) {}

  public static void main(String[] args) {
    System.exit(
        new CommandLine(new Demo())
            .setExecutionExceptionHandler(
                (e, command, parsed) -> {
                  command.getErr().println("demo: " + e.getMessage());
                  return ExitCode.BAD_INPUT;
                })
            .execute(args));
  }

  @Override
  public void run() {
    if (onlyTune) {
      TuneDemo.run(spec.commandLine().getOut());
      return;
    }
    if (requests < 1 || requests > 10_000_000 || rate < 1 || cacheMegabytes < 1) {
      throw new BadInputException(
          "--requests must be from 1 to 10 million, and --rate and --cache-mb at least 1.");
    }
    PolicySpec steering = Settings.parsePolicy(policy);
    List<String> paths =
        log == null
            ? Stream.generate(new Workload(POPULAR_OBJECTS, 1)).limit(requests).toList()
            : pathsOf(log);
    String disk = Rig.cacheDir(cacheMegabytes);
    spec.commandLine()
        .getOut()
        .printf("Starting two private Squids with %d MB of disk each.%n", cacheMegabytes);
    try (Rig alone = new Rig().squidLines(disk).startSquidAlone();
        Rig steered =
            new Rig().squidLines(disk).pilotLines("policy = \"" + steering + "\"").start()) {
      List<Arm> arms =
          List.of(
              new Arm("Squid alone (lru)", alone),
              new Arm("with squidpilot (" + steering + ")", steered));
      report(arms, paths.size(), replay(arms, paths));
      if (log == null) {
        TuneDemo.run(spec.commandLine().getOut());
      }
      if (keep) {
        keepRunning(steered, paths);
      }
    }
  }

  /** Returns the bytes that each arm's client received. */
  private long replay(List<Arm> arms, List<String> paths) {
    Pace pace = new Pace(rate);
    long bytes = 0;
    ProgressBarBuilder bar =
        new ProgressBarBuilder()
            .setTaskName("Replaying")
            .setInitialMax(paths.size())
            .setStyle(ProgressBarStyle.ASCII);
    try (ProgressBar progress = bar.build()) {
      for (String path : paths) {
        pace.next();
        arms.forEach(arm -> arm.rig().get(path));
        bytes += Long.parseLong(path.substring(1, path.indexOf('/', 1)));
        progress.step();
      }
    }
    return bytes;
  }

  private void report(List<Arm> arms, int count, long bytes) {
    TextTable table =
        new TextTable(
            "Counted at the origin", ">Hit ratio", ">Bytes saved", ">Fetched", ">Disk in use");
    for (Arm arm : arms) {
      Origin origin = arm.rig().origin();
      table.row(
          arm.name(),
          Units.percent(100 - Units.percentOf((double) origin.requests(), count)),
          Units.percent(100 - Units.percentOf((double) origin.bytes(), (double) bytes)),
          Units.bytes(origin.bytes()),
          Units.bytes(arm.rig().squid().usedBytes()));
    }
    spec.commandLine().getOut().println();
    table.print(spec.commandLine().getOut());
  }

  private void keepRunning(Rig rig, List<String> paths) {
    spec.commandLine()
        .getOut()
        .printf(
            "%nStill running, until Ctrl-C.%n  Dashboard:  http://127.0.0.1:%d/%n  CLI:       "
                + " bin/squidpilot top --config %s%n",
            rig.pilot().port("web"), rig.pilot().configFile());
    Pace pace = new Pace(rate / 3.0);
    for (int i = 0; ; i = (i + 1) % paths.size()) {
      pace.next();
      rig.get(paths.get(i));
    }
  }

  /** Each URL becomes a path of the local origin, with the size that it first had. */
  private List<String> pathsOf(Path file) {
    Map<Long, String> byUrl = new HashMap<>();
    List<String> paths = new ArrayList<>();
    new LogReader(List.of(file), LogFormat.DETECT)
        .read(
            row -> {
              if (row.isSuccessfulGet()
                  && row.size() <= MAX_OBJECT_BYTES
                  && paths.size() < requests) {
                paths.add(
                    byUrl.computeIfAbsent(
                        row.urlHash(),
                        hash ->
                            "/"
                                + row.size()
                                + "/"
                                + Long.toHexString(hash)
                                + (row.hasQuery() ? "?q" : "")));
              }
            });
    if (paths.isEmpty()) {
      throw new BadInputException(file + " has no successful GET to replay.");
    }
    return paths;
  }
}
