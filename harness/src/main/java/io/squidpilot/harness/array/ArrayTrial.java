package io.squidpilot.harness.array;

import static java.util.concurrent.CompletableFuture.supplyAsync;

import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.cli.terminal.TextTable;
import io.squidpilot.engine.text.Units;
import io.squidpilot.harness.rig.Client;
import io.squidpilot.harness.rig.Origin;
import io.squidpilot.harness.rig.Pace;
import io.squidpilot.harness.rig.PrivatePilot;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Workload;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The clients and the origin, which share the front's namespace. Exits 1 if a request failed. */
@Command(
    name = "scripts/array",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description =
        "Sends the same traffic to a CARP array alone and with squidpilot, while a member dies and"
            + " returns, and counts at the origin.")
public final class ArrayTrial implements Callable<Integer> {
  private static final String FRONT = "10.0.0.1";
  private static final String MEMBERS = "10.0.0.11,10.0.0.12,10.0.0.13";
  private static final int MEGABYTES = 4;
  private static final int CLIENTS = 16;
  private static final int PER_SECOND = 400;

  private final TextTable table = new TextTable("", "Members", ">Hits", ">Of bytes", ">Failed");
  private final Path key = Processes.scratchDirectory().resolve("key");
  private final ExecutorService clients = Executors.newFixedThreadPool(CLIENTS);
  private long failures;

  @Spec private CommandSpec spec;

  @Option(names = "--requests", description = "The number in each phase, and in the warm-up.")
  private int requests = 2500;

  public static void main(String[] args) {
    System.exit(new CommandLine(new ArrayTrial()).execute(args));
  }

  @Override
  public Integer call() {
    Processes.run("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", key.toString());
    Processes.write(key.resolveSibling("known"), "* " + Processes.read(Path.of(key + ".pub")));
    for (boolean attached : List.of(false, true)) {
      try (Origin origin = Origin.at(FRONT);
          Host front = new Host("front", "front.conf", 0);
          Host first = new Host("cache1", "squid.conf", MEGABYTES);
          Host second = new Host("cache2", "squid.conf", MEGABYTES);
          Host third = new Host("cache3", "squid.conf", MEGABYTES)) {
        for (Host member : List.of(first, second, third)) {
          if (attached) {
            member.attach();
          }
          start(member, attached);
        }
        front.startSquid();
        Workload traffic = new Workload(2500, 1);
        play(origin, traffic, attached, "warming up");
        play(origin, traffic, attached, "all up");
        third.kill();
        play(origin, traffic, attached, "one dead");
        start(third, attached);
        play(origin, traffic, attached, "it has returned");
      }
    }
    table.print(spec.commandLine().getOut());
    return failures == 0 ? ExitCode.OK : ExitCode.NEGATIVE;
  }

  private void start(Host member, boolean attached) {
    if (attached) {
      member.startPilot(key);
    }
    member.startSquid();
  }

  private void play(Origin origin, Workload traffic, boolean attached, String phase) {
    long fetches = origin.requests();
    long fetchedBytes = origin.bytes();
    long bytes = 0;
    List<CompletableFuture<Boolean>> replies = new ArrayList<>();
    Pace pace = new Pace(PER_SECOND);
    for (int i = 0; i < requests; i++) {
      String path = traffic.get();
      pace.next();
      replies.add(supplyAsync(() -> arrives(origin.url(path), Origin.bodyOf(path)), clients));
      bytes += Origin.bodyOf(path).length;
    }
    long failed = replies.stream().filter(reply -> !reply.join()).count();
    failures += failed;
    table.row(
        attached ? "With squidpilot" : "Squid alone",
        phase,
        saved(origin.requests() - fetches + failed, requests),
        saved(origin.bytes() - fetchedBytes, bytes),
        Units.count(failed));
    if (attached) {
      showStatus(phase);
    }
  }

  private static boolean arrives(String url, byte[] body) {
    try {
      return Arrays.equals(Client.once(3128, "GET", url).body(), body);
    } catch (UncheckedIOException e) {
      return false;
    }
  }

  private void showStatus(String phase) {
    String ssh =
        "ssh -F none -i %s -o UserKnownHostsFile=%s".formatted(key, key.resolveSibling("known"));
    PrivatePilot.Result result =
        PrivatePilot.runCli(
            "array",
            "--hosts",
            MEMBERS,
            "--via",
            ssh,
            "--remote",
            Host.program("squidpilot"),
            "status");
    PrintWriter out = spec.commandLine().getOut();
    out.printf("After the phase \"%s\":%n%s%s%n", phase, result.out(), result.err());
  }

  private static String saved(long spent, long whole) {
    return Units.percent(Units.percentOf((double) (whole - spent), (double) whole));
  }
}
