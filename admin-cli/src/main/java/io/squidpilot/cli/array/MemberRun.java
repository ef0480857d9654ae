package io.squidpilot.cli.array;

import io.squidpilot.cli.command.ConfigOption;
import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.cli.command.ServiceCommand;
import io.squidpilot.cli.operate.OperateCommands;
import io.squidpilot.cli.policy.PolicyCommands;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.service.admin.AdminClient;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.IFactory;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParseResult;

/**
 * What came of a command on one member.
 *
 * @param output a file, since a listing may be larger than the heap
 * @param messages what the command wrote to standard error, or why the member did not answer
 */
record MemberRun(String member, int exitCode, boolean foundNothing, Path output, String messages) {
  /** One never ends. The other would have each member fetch what belongs to the others. */
  private static final List<String> LOCAL_ONLY = List.of("top", "warm");

  /** Throws unless the words are a command that members can answer. */
  static ParseResult check(List<String> words) {
    ParseResult parsed;
    try {
      parsed = parse(words, null);
    } catch (CommandLine.ParameterException e) {
      throw e.getCause() instanceof BadInputException cause
          ? cause
          : new BadInputException(String.valueOf(e.getMessage()), e);
    }
    CommandSpec command = parsed.commandSpec();
    if (!(command.userObject() instanceof ServiceCommand) || LOCAL_ONLY.contains(command.name())) {
      throw new BadInputException(
          "'%s' does not run on members. Try status, ls, why, purge, pin or table reload."
              .formatted(String.join(" ", words)));
    }
    if (parsed.hasMatchedOption("--config")) {
      throw new BadInputException(
          "a member's configuration is named there: --remote 'env SQUIDPILOT_CONFIG=FILE"
              + " squidpilot'.");
    }
    return parsed;
  }

  static MemberRun of(String member, Supplier<Relay> connect, List<String> words, Path output) {
    StringWriter messages = new StringWriter();
    try (Relay relay = connect.get();
        PrintWriter out = new PrintWriter(Files.newBufferedWriter(output))) {
      CommandLine line = parse(words, new AdminClient(relay)).commandSpec().commandLine();
      ServiceCommand command = line.setOut(out).setErr(new PrintWriter(messages)).getCommand();
      int exitCode = command.call();
      return new MemberRun(member, exitCode, command.foundNothing(), output, messages.toString());
    } catch (AdminClient.UnavailableException e) {
      return failed(member, ExitCode.UNAVAILABLE, output, e);
    } catch (BadInputException e) {
      return failed(member, ExitCode.BAD_INPUT, output, e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return failed(member, ExitCode.UNAVAILABLE, output, e);
    } catch (IOException e) {
      return failed(
          member, ExitCode.BAD_INPUT, output, BadInputException.cannot("write", output, e));
    }
  }

  boolean answered() {
    return exitCode != ExitCode.UNAVAILABLE;
  }

  /** Whether the command ran to its end. */
  boolean finished() {
    return exitCode <= ExitCode.NEGATIVE;
  }

  private static MemberRun failed(String member, int exitCode, Path output, Exception cause) {
    return new MemberRun(member, exitCode, false, output, String.valueOf(cause.getMessage()));
  }

  /** The innermost command that the words name, bound to a member's service. */
  private static ParseResult parse(List<String> words, @Nullable AdminClient service) {
    IFactory factory =
        new IFactory() {
          @Override
          public <T> T create(Class<T> type) throws Exception {
            return type == ConfigOption.class
                ? type.cast(new ConfigOption(service))
                : CommandLine.defaultFactory().create(type);
          }
        };
    CommandLine root = new CommandLine(CommandSpec.create().name("squidpilot"), factory);
    Stream.concat(OperateCommands.ALL.stream(), PolicyCommands.ALL.stream())
        .forEach(root::addSubcommand);
    ParseResult parsed =
        root.setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .parseArgs(words.toArray(String[]::new));
    while (parsed.hasSubcommand()) {
      parsed = parsed.subcommand();
    }
    return parsed;
  }
}
