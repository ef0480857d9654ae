package io.squidpilot.harness.demo;

import io.squidpilot.cli.terminal.TextTable;
import io.squidpilot.engine.text.Units;
import io.squidpilot.harness.rig.Rig;
import java.io.PrintWriter;

/** Shows the same number of build jobs before and after {@code tune --apply safe}. */
final class TuneDemo {
  private static final int JOBS = 6;

  private TuneDemo() {}

  static void run(PrintWriter out) {
    out.printf("%nRunning %d invented build jobs through a Squid with disk to spare.%n%n", JOBS);
    try (Rig rig = new Rig();
        BuildFarm farm = new BuildFarm(rig, "")) {
      rig.start();
      long before = farm.run(JOBS);
      out.println("$ squidpilot tune");
      out.println(rig.pilot().output("tune"));
      out.printf("$ squidpilot tune --apply safe%n%n");
      farm.edit("tune", "--apply", "safe");
      farm.publish();
      TextTable table = new TextTable(JOBS + " jobs on a new release", ">Fetched from origins");
      table.row("before tune", Units.bytes(before));
      table.row("after tune", Units.bytes(farm.run(JOBS)));
      table.row("each body once", Units.bytes(farm.distinctBytes()));
      table.print(out);
    }
  }
}
