package io.squidpilot.cli.array;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.squidpilot.cli.command.ConfigOption;
import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.service.admin.AdminClient;
import io.squidpilot.service.internal.socket.AdminSocket;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
    name = "relay",
    description = "Connects standard input and output to the service. 'array' runs it on members.")
final class RelayCommand implements Callable<Integer> {
  /** The first line, which a login script's output may precede. Its number is the version. */
  static final String GREETING = "squidpilot relay 1";

  @Spec private CommandSpec spec;
  @Mixin private ConfigOption config;

  @Override
  public Integer call() {
    AdminClient.Transport service = config.client().transport();
    PrintWriter out = spec.commandLine().getOut();
    out.println(GREETING);
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    try {
      for (String call = in.readLine(); call != null; call = in.readLine()) {
        service.call(
            call,
            line -> {
              out.println(line);
              return line.charAt(0) == AdminSocket.ROW && !out.checkError();
            });
      }
      return ExitCode.OK;
    } catch (IOException e) {
      throw new AdminClient.UnavailableException(
          "squidpilotd did not finish its answer: " + e.getMessage() + ". See its log.");
    }
  }
}
