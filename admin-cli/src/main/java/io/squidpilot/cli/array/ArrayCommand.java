package io.squidpilot.cli.array;

import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.cli.terminal.Terminal;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.Units;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Supplier;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.Spec;

@Command(
    name = "array",
    description =
        "Runs a command on all members of an array at once. Exits 3 if one did not answer, and 1 if"
            + " none had a match.",
    footer = {
      "%nExamples:",
      "  squidpilot array --hosts cache1,cache2,cache3 status",
      "  squidpilot array --pods app.kubernetes.io/component=cache purge http://example.org/a"
    })
final class ArrayCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private Members members;

  @Option(
      names = "--timeout",
      paramLabel = "DURATION",
      description = "Give up on a member that is silent for this long. Default: 1m.")
  private String timeout = "1m";

  @Parameters(
      arity = "1..*",
      paramLabel = "COMMAND",
      description = "Such as status, ls, why, purge, pin or table reload, with its arguments.")
  private List<String> words = List.of();

  @Override
  public Integer call() {
    ParseResult command = MemberRun.check(words);
    Duration patience = Units.parseDuration(timeout);
    Map<String, List<String>> relays = members.relays(patience);
    boolean json = command.hasMatchedOption("--json");
    boolean summed = !json && command.commandSpec().name().equals("status");
    PrintWriter out = spec.commandLine().getOut();
    List<Path> spools = new ArrayList<>();
    try {
      List<MemberRun> runs = runAll(relays, patience, summed ? with("--json") : words, spools);
      if (json) {
        ArrayOutput.printJson(runs, out);
      } else if (summed) {
        ArrayOutput.printStatus(runs, out);
      } else {
        ArrayOutput.printEach(runs, out);
      }
      out.flush();
      runs.stream().filter(run -> !run.finished()).forEach(this::reportFailure);
      return exitCodeOf(runs);
    } catch (IOException e) {
      throw BadInputException.cannot("use", Path.of(System.getProperty("java.io.tmpdir")), e);
    } finally {
      spools.forEach(spool -> spool.toFile().delete());
    }
  }

  /** An object is on one member, so it is no fault that the others lack it. */
  private static int exitCodeOf(List<MemberRun> runs) {
    return runs.stream()
        .filter(run -> !run.foundNothing())
        .mapToInt(MemberRun::exitCode)
        .max()
        .orElse(ExitCode.NEGATIVE);
  }

  private static List<MemberRun> runAll(
      Map<String, List<String>> relays, Duration patience, List<String> command, List<Path> spools)
      throws IOException {
    Terminal.stopInteracting();
    ScheduledExecutorService threads = Executors.newScheduledThreadPool(2 * relays.size() + 1);
    try {
      List<CompletableFuture<MemberRun>> runs = new ArrayList<>();
      for (Map.Entry<String, List<String>> member : relays.entrySet()) {
        Path spool = Files.createTempFile("squidpilot-", ".out");
        spools.add(spool);
        Supplier<Relay> connect = () -> new Relay(member.getValue(), patience, threads);
        runs.add(
            CompletableFuture.supplyAsync(
                () -> MemberRun.of(member.getKey(), connect, command, spool), threads));
      }
      return runs.stream().map(CompletableFuture::join).toList();
    } finally {
      threads.shutdownNow();
    }
  }

  private List<String> with(String option) {
    return Stream.concat(words.stream(), Stream.of(option)).toList();
  }

  private void reportFailure(MemberRun run) {
    spec.commandLine()
        .getErr()
        .printf(
            "squidpilot: %s%s: %s%n",
            Printable.escape(run.member()),
            run.answered() ? "" : " did not answer",
            run.messages());
  }
}
