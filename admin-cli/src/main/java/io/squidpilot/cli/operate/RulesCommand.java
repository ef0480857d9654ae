package io.squidpilot.cli.operate;

import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.cli.command.ServiceCommand;
import io.squidpilot.cli.terminal.TextTable;
import io.squidpilot.engine.text.Units;
import io.squidpilot.service.admin.Operation;
import io.squidpilot.service.admin.RuleList;
import java.util.List;

/** What the commands for pins and exceptions share. */
abstract class RulesCommand extends ServiceCommand {
  /** Prints the rules in force. */
  final int list(Operation<RuleList.Change, RuleList> operation) {
    print(ask(operation, RuleList.Change.NONE).rules(), this::printTable);
    return ExitCode.OK;
  }

  final int remove(
      Operation<RuleList.Change, RuleList> operation, Patterns patterns, String lister) {
    RuleList result = ask(operation, new RuleList.Change(List.of(), patterns.existingRules()));
    print(
        result,
        removed ->
            out()
                .println(
                    removed.changed() == 0
                        ? "There is no such rule. 'squidpilot " + lister + "' lists them."
                        : "Removed " + Units.count(removed.changed(), "rule") + "."));
    return result.changed() == 0 ? nothingFound() : ExitCode.OK;
  }

  private void printTable(List<RuleList.Entry> rules) {
    if (rules.isEmpty()) {
      out().println("There are none.");
      return;
    }
    TextTable table = new TextTable("From", "Ends in", "Kind", "Value");
    rules.forEach(
        rule ->
            table.row(
                rule.source(),
                rule.expiresAt() == 0 ? "never" : Listing.distanceTo(rule.expiresAt()),
                rule.kind(),
                rule.value()));
    table.print(out());
  }
}
