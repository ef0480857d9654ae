package io.squidpilot.harness.bench;

import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.cli.terminal.TextTable;
import io.squidpilot.engine.text.Choices;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Runs the benchmarks. They measure and print; no figure makes them fail. */
@Command(
    name = "scripts/bench",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description =
        "Measures squidpilot, side by side with what it is compared to. Run it on an idle machine.")
public final class Bench implements Callable<Integer> {
  enum Name {
    POLICIES,
    SIMULATOR,
    FEED,
    ICAP,
    THROUGHPUT,
    WAIT,
    PURGING,
    MEMORY,
    ATTACH
  }

  /** By then the compiler has done its work, and the shadow caches have adapted to the load. */
  static final int WARM_UP_SECONDS = 25;

  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "NAME",
      showDefaultValue = CommandLine.Help.Visibility.NEVER,
      description = "Any of ${COMPLETION-CANDIDATES}, in any case. Default: all.")
  private List<Name> names = List.of(Name.values());

  @Option(names = "--scale", description = "The size of each job. 0.1 is a tenth.")
  private double scale = 1;

  @Option(
      names = "--log",
      paramLabel = "FILE",
      description = "Time the simulator on five copies of this plain, native log.")
  private @Nullable Path log;

  public static void main(String[] args) {
    System.exit(
        new CommandLine(new Bench()).setCaseInsensitiveEnumValuesAllowed(true).execute(args));
  }

  @Override
  public Integer call() throws Exception {
    if (!(scale >= 0.01 && scale <= 16)) {
      throw new ParameterException(spec.commandLine(), "--scale must be from 0.01 to 16.");
    }
    PrintWriter out = spec.commandLine().getOut();
    for (Name name : names) {
      out.println("== " + Choices.nameOf(name));
      TextTable table = new TextTable("", "");
      switch (name) {
        case POLICIES -> PolicyBench.main(new String[0]);
        case SIMULATOR -> SimulatorBench.run(scale, log, out);
        case FEED -> CatalogBench.feed(scale, table);
        case ICAP -> IcapBench.run(scale, table);
        case THROUGHPUT -> ProxyBench.throughput(scale, table);
        case WAIT -> ProxyBench.addedWait(scale, table);
        case PURGING -> DiskBench.purging(scale, table);
        case MEMORY -> CatalogBench.memoryAndRestart(scale, table);
        case ATTACH -> DiskBench.attach(scale, table);
      }
      table.print(out);
    }
    return ExitCode.OK;
  }

  static double secondsSince(long startNanos) {
    return (System.nanoTime() - startNanos) / 1e9;
  }

  static String format(String template, double... values) {
    return String.format(Locale.ROOT, template, Arrays.stream(values).boxed().toArray());
  }

  static double percentile(double[] values, double share) {
    return Arrays.stream(values)
        .sorted()
        .skip((long) (share * values.length))
        .findFirst()
        .orElse(Double.NaN);
  }
}
