package io.squidpilot.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.squidpilot.cli.array.ArrayCommands;
import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.cli.operate.OperateCommands;
import io.squidpilot.cli.policy.PolicyCommands;
import io.squidpilot.cli.setup.SetupCommands;
import io.squidpilot.cli.study.StudyCommands;
import io.squidpilot.cli.terminal.Terminal;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.service.admin.AdminClient;
import io.squidpilot.service.admin.Json;
import io.squidpilot.service.admin.Status;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintWriter;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;

/** The entry point. Turns every foreseen fault into one message and an exit code. */
@Command(
    name = "squidpilot",
    description = "Studies a Squid's traffic, and shows and controls what it caches.",
    mixinStandardHelpOptions = true,
    versionProvider = Squidpilot.Version.class,
    scope = CommandLine.ScopeType.INHERIT)
public final class Squidpilot {
  private static final List<Class<?>> COMMANDS =
      Stream.of(
              SetupCommands.ALL,
              OperateCommands.ALL,
              StudyCommands.ALL,
              PolicyCommands.ALL,
              ArrayCommands.ALL)
          .flatMap(List::stream)
          .toList();

  private Squidpilot() {}

  public static void main(String[] args) {
    if (args.length > 0 && args[0].equals("status")) {
      // Jackson takes as long to start as picocli, and can do so meanwhile.
      new Thread(() -> Json.prepare(Status.class), "warm-up").start();
    }
    System.exit(run(writerFor(FileDescriptor.out), writerFor(FileDescriptor.err), args));
  }

  /** Runs one command and returns its exit code. */
  public static int run(PrintWriter out, PrintWriter err, String... args) {
    try {
      return commandLine(args)
          .setOut(out)
          .setErr(err)
          .setUsageHelpAutoWidth(Terminal.hasOutput())
          .setExpandAtFiles(false)
          .setCaseInsensitiveEnumValuesAllowed(true)
          .setParameterExceptionHandler((e, unused) -> reportUsage(e))
          .setExecutionExceptionHandler((e, command, unused) -> report(e, err))
          .execute(args);
    } finally {
      out.flush();
      err.flush();
    }
  }

  /** Reflecting on every command would double the start-up time, so a named one is built alone. */
  public static CommandLine commandLine(String... args) {
    List<Class<?>> named =
        COMMANDS.stream()
            .filter(
                type -> args.length > 0 && type.getAnnotation(Command.class).name().equals(args[0]))
            .toList();
    CommandLine root = new CommandLine(new Squidpilot());
    boolean needsAll = named.isEmpty() || args[0].equals("completion");
    (needsAll ? COMMANDS : named).forEach(root::addSubcommand);
    if (root.getSubcommands().containsKey("array")) {
      // What follows its options is another command, with options of its own.
      root.getSubcommands().get("array").setStopAtPositional(true);
    }
    return root;
  }

  private static int reportUsage(ParameterException e) {
    PrintWriter err = e.getCommandLine().getErr();
    Throwable fault = e.getCause() instanceof BadInputException cause ? cause : e;
    err.println("squidpilot: " + fault.getMessage());
    CommandLine.UnmatchedArgumentException.printSuggestions(e, err);
    err.println("Try '" + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
    return ExitCode.BAD_INPUT;
  }

  private static int report(Exception e, PrintWriter err) throws Exception {
    if (e instanceof BadInputException || e instanceof AdminClient.UnavailableException) {
      err.println("squidpilot: " + e.getMessage());
      return e instanceof BadInputException ? ExitCode.BAD_INPUT : ExitCode.UNAVAILABLE;
    }
    throw e;
  }

  private static PrintWriter writerFor(FileDescriptor descriptor) {
    return new PrintWriter(new FileOutputStream(descriptor), true, UTF_8);
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "squidpilot " + Squidpilot.class.getPackage().getImplementationVersion()
      };
    }
  }
}
