package io.squidpilot.cli.policy;

import io.squidpilot.cli.terminal.ServiceCommand;
import io.squidpilot.service.admin.Reload;
import picocli.CommandLine.Command;

@Command(name = "unload", description = "Withdraws the running service's model.")
final class ModelUnloadCommand extends ServiceCommand {
  @Override
  public Integer call() {
    print(
        ask(Reload.UNLOAD, Reload.Kind.MODEL),
        status -> out().println("No model file is in force now; nb-awrp-da trains its own."));
    return 0;
  }
}
