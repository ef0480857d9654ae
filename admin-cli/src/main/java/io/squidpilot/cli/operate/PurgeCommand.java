package io.squidpilot.cli.operate;

import static java.util.Objects.requireNonNull;

import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.cli.command.ServiceCommand;
import io.squidpilot.cli.terminal.Prompt;
import io.squidpilot.cli.terminal.Terminal;
import io.squidpilot.engine.text.Units;
import io.squidpilot.service.admin.Choice;
import io.squidpilot.service.admin.Listed;
import io.squidpilot.service.admin.Purge;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "purge",
    description =
        "Removes the objects that match all that is given, with all their variants, pinned or not."
            + " Exits 1 if none matched or some are left.",
    footer = {
      "%nExamples:",
      "  squidpilot purge http://example.org/index.html",
      "  squidpilot purge --host .example.org --dry-run",
      "  squidpilot purge --match '\\.iso$' --yes"
    })
final class PurgeCommand extends ServiceCommand {
  private static final int LARGE_OBJECTS = 100;
  private static final long LARGE_BYTES = 1L << 30;

  @Mixin private Patterns patterns;

  @Option(
      names = {"-n", "--dry-run"},
      description = "List what would be purged.")
  private boolean dryRun;

  @Option(
      names = {"-y", "--yes"},
      description = "Do not ask before a pattern purges over 100 objects or 1 GiB.")
  private boolean confirmed;

  @Override
  public Integer call() {
    Choice choice = patterns.choice();
    Purge plan = ask(Purge.PLAN, choice);
    if (dryRun) {
      Listing.print(
          config().client(), new Listed.Query(choice, null, Integer.MAX_VALUE), out(), wantsJson());
      err()
          .println(
              "Would purge " + amount(plan.objects() - plan.unpurgeable(), plan.bytes()) + ".");
      return plan.objects() == 0 ? nothingFound() : ExitCode.OK;
    }
    boolean large =
        choice.urls().isEmpty() && (plan.objects() > LARGE_OBJECTS || plan.bytes() > LARGE_BYTES);
    if (large && !confirmed && !confirm(amount(plan.objects(), plan.bytes()))) {
      err().println("Nothing was purged.");
      return ExitCode.NEGATIVE;
    }
    Purge result = run(choice);
    print(result, this::printResult);
    if (result.objects() == 0) {
      return nothingFound();
    }
    return result.purged() > 0 && result.unpurgeable() == 0 ? ExitCode.OK : ExitCode.NEGATIVE;
  }

  private boolean confirm(String amount) {
    return Prompt.confirm(
        err(),
        "Purge " + amount + "?",
        "this would purge " + amount + ". Add --yes to go ahead, or --dry-run to list them.");
  }

  private Purge run(Choice choice) {
    boolean showProgress = Terminal.hasError();
    AtomicReference<@Nullable Purge> latest = new AtomicReference<>();
    try {
      config().client().stream(
          Purge.RUN,
          choice,
          progress -> {
            latest.set(progress);
            err()
                .print(
                    showProgress
                        ? "\rPurged "
                            + Units.count(progress.purged())
                            + " of "
                            + Units.count(progress.objects())
                        : "");
            err().flush();
          });
    } finally {
      err().print(showProgress ? "\r\033[K" : "");
      err().flush();
    }
    return requireNonNull(latest.get());
  }

  private void printResult(Purge result) {
    out()
        .println(
            result.objects() == 0
                ? "Nothing stored matches."
                : "Purged " + amount(result.purged(), result.bytes()) + ".");
    if (result.unpurgeable() > 0) {
      out()
          .printf(
              "Still stored: %s that no PURGE reaches. For a Vary with several headers, set"
                  + " purge_helper = true and run 'squidpilot attach' again. Otherwise a rule or an"
                  + " ICAP service in squid.conf refuses the PURGE.%n",
              Units.count(result.unpurgeable(), "object"));
    }
  }

  static String amount(long objects, long bytes) {
    return Units.count(objects, "object") + " (" + Units.bytes(bytes) + ")";
  }
}
