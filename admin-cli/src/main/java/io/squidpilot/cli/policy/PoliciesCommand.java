package io.squidpilot.cli.policy;

import io.squidpilot.cli.terminal.TextTable;
import io.squidpilot.engine.policy.Parameter;
import io.squidpilot.engine.policy.Policies;
import io.squidpilot.engine.policy.PolicyType;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(name = "policies", description = "Lists the policies and their parameters.")
final class PoliciesCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Override
  public void run() {
    TextTable table = new TextTable("Policy", "Rule");
    for (PolicyType type : Policies.all()) {
      table.row(type.name(), type.summary());
      for (Parameter<?> parameter : type.parameters()) {
        table.row(
            "  :" + parameter.name() + "=" + parameter.defaultText(), parameter.description());
      }
    }
    table.print(spec.commandLine().getOut());
  }
}
