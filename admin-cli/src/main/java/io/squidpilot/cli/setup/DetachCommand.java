package io.squidpilot.cli.setup;

import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.engine.text.BadInputException;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;

@Command(
    name = "detach",
    description =
        "Takes squidpilot's lines out of squid.conf and reconfigures Squid. The cache stays as it"
            + " is.",
    footer = {"%nExamples:", "  sudo squidpilot detach", "  squidpilot detach --dry-run"})
final class DetachCommand extends EditCommand {
  @Override
  public Integer call() {
    ConfFile file = open();
    String next = file.withoutOurs();
    if (next.equals(file.text())) {
      out().println(file.path() + " has none of squidpilot's lines. Nothing was changed.");
      return ExitCode.OK;
    }
    show(file, next);
    if (isDryRun()) {
      return ExitCode.OK;
    }
    parse(file, next);
    if (!confirm()) {
      return ExitCode.NEGATIVE;
    }
    boolean tuned = TuneFiles.areIncludedIn(file.text());
    if (tuned) {
      TuneEdit.track(this, List.of()); // Now, while Squid still takes the service's purges.
    }
    save(file, next);
    if (squid().isRunning(file.path())) {
      reconfigure(file);
    } else {
      out().println("Detached. Squid is not running, so it takes effect at the next start.");
    }
    if (tuned) {
      new TuneFiles(file).write(Map.of());
      TuneEdit.removeMarks(file.conf(), List.of());
      out().println("The changes that tune made are undone too.");
    }
    return ExitCode.OK;
  }

  private void reconfigure(ConfFile file) {
    try {
      squid().reconfigure(file.path());
      out().println("Detached. Squid evicts by itself again.");
    } catch (BadInputException e) {
      file.replace(file.text());
      throw e.at("rolled back");
    }
  }
}
