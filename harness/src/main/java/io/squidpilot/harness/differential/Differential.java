package io.squidpilot.harness.differential;

import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.harness.rig.PrivateSquid;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Runs many trials. Exits 1 if the attached Squid did worse in one. */
@Command(
    name = "scripts/differential",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description =
        "Sends the same unruly traffic to Squid alone and to Squid attached, under many"
            + " combinations of settings, and prints where the attached one does worse.")
public final class Differential implements Callable<Integer> {
  /** Beyond this, choosing the trials would take longer than it saves. */
  private static final int MAX_STRENGTH = 4;

  @Spec private CommandSpec spec;

  @Option(
      names = "--strength",
      description = "Run only enough trials for any 1 to 4 settings to meet. 0 runs all 4,096.")
  private int strength = 3;

  @Option(names = "--seed", description = "Chooses the trials, their order and the traffic.")
  private long seed = 1;

  @Option(names = "--first", description = "The number of the trial to begin with.")
  private int first = 1;

  @Option(names = "--count", description = "The most trials to run.")
  private int count = Integer.MAX_VALUE;

  @Option(names = "--squid", paramLabel = "PROGRAM", description = "A Squid to try. Repeatable.")
  private List<String> squids = PrivateSquid.programs();

  public static void main(String[] args) {
    System.exit(new CommandLine(new Differential()).execute(args));
  }

  @Override
  public Integer call() {
    if (strength < 0 || strength > MAX_STRENGTH) {
      throw new ParameterException(spec.commandLine(), "--strength must be from 0 to 4.");
    }
    List<Trial> trials = Trial.covering(strength == 0 ? Trial.FACTORS : strength, seed);
    if (first < 1 || first > trials.size() || count < 1) {
      throw new ParameterException(
          spec.commandLine(),
          "--first must be from 1 to " + trials.size() + ", and --count at least 1.");
    }
    PrintWriter out = spec.commandLine().getOut();
    int harms = 0;
    for (int number = first; number <= trials.size() && number - first < count; number++) {
      for (String squid : squids) {
        Trial trial = trials.get(number - 1);
        out.printf("%d of %d: %s %s%n", number, trials.size(), squid, trial);
        try (Comparison comparison = new Comparison(squid, trial)) {
          List<String> found = comparison.run(seed + number);
          found.forEach(harm -> out.println("  " + harm));
          harms += found.size();
        }
      }
    }
    out.println("Cases in which the attached Squid did worse: " + harms);
    return harms == 0 ? ExitCode.OK : ExitCode.NEGATIVE;
  }
}
