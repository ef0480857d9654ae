package io.squidpilot.cli.operate;

import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.cli.command.ServiceCommand;
import io.squidpilot.service.admin.Listed;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "ls",
    description =
        "Lists the stored objects that match all that is given. Exits 1 if there is none.",
    footer = {
      "%nExamples:",
      "  squidpilot ls --host .debian.org --sort size --limit 20",
      "  squidpilot ls --sort rank --limit 10",
      "  squidpilot ls --match '\\.iso$' --json"
    })
final class LsCommand extends ServiceCommand {
  @Mixin private Patterns patterns;

  @Option(
      names = "--sort",
      paramLabel = "size|hits|age|rank",
      description = "Put the largest, most hit, oldest or next to be evicted first.")
  private Listed.@Nullable Order order;

  @Option(names = "--limit", paramLabel = "N", description = "List at most so many.")
  private int limit = Integer.MAX_VALUE;

  @Override
  public Integer call() {
    if (Listing.print(
            config().client(),
            new Listed.Query(patterns.choice(), order, limit),
            out(),
            wantsJson())
        == 0) {
      err().println("squidpilot: no stored object matches.");
      return nothingFound();
    }
    return ExitCode.OK;
  }
}
