package io.squidpilot.cli.operate;

import io.squidpilot.service.admin.RuleList;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "unpin",
    description = "Removes a pin, given as it was made. Exits 1 if there is no such pin.",
    footer = {"%nExample:", "  squidpilot unpin --prefix http://example.org/release/"})
final class UnpinCommand extends RulesCommand {
  @Mixin private Patterns patterns;

  @Override
  public Integer call() {
    return remove(RuleList.PINS, patterns, "pin");
  }
}
