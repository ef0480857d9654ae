package io.squidpilot.harness.bench;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.squidpilot.harness.rig.Processes;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a whole process took, as Linux reports it. */
record ProcessCost(double seconds, double cpuSeconds, long peakBytes, String output) {
  private static final Pattern PEAK = Pattern.compile("VmHWM:\\s*(\\d+) kB");
  private static final double TICKS_PER_SECOND = 100;

  /** Supplies a process's standard input. */
  interface Input {
    Input NONE = out -> {};

    void writeTo(OutputStream out) throws IOException;
  }

  /** Runs a command, which must succeed. No other child may end meanwhile. */
  static ProcessCost of(
      List<String> command, Map<String, String> environment, Input input, Path scratch)
      throws IOException, InterruptedException {
    Path log = Files.createTempFile(scratch, "output", ".txt");
    double cpuBefore = childrenCpuSeconds();
    long start = System.nanoTime();
    Process process = Processes.start(log, command, environment);
    CompletableFuture.runAsync(() -> feed(process, input));
    long peak = 0;
    while (!process.waitFor(50, MILLISECONDS)) {
      Matcher found = PEAK.matcher(Processes.read(Path.of("/proc/" + process.pid() + "/status")));
      peak = found.find() ? 1024 * Long.parseLong(found.group(1)) : peak;
    }
    double seconds = (System.nanoTime() - start) / 1e9;
    if (process.exitValue() != 0) {
      throw new IllegalStateException(
          String.join(" ", command) + " failed:\n" + Processes.read(log));
    }
    return new ProcessCost(seconds, childrenCpuSeconds() - cpuBefore, peak, Processes.read(log));
  }

  private static void feed(Process process, Input input) {
    try (OutputStream out = process.getOutputStream()) {
      input.writeTo(out);
    } catch (IOException e) {
      process.destroy(); // Its own output says why it stopped reading.
    }
  }

  private static double childrenCpuSeconds() {
    String stat = Processes.read(Path.of("/proc/self/stat"));
    String[] fields = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
    return (Long.parseLong(fields[13]) + Long.parseLong(fields[14])) / TICKS_PER_SECOND;
  }
}
