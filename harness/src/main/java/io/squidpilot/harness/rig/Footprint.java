package io.squidpilot.harness.rig;

import java.nio.file.Path;
import java.util.regex.Pattern;

/** What a running service takes. */
public record Footprint(long liveHeapBytes, long residentBytes, long threads, long stateBytes) {
  /** Reads the resident size first, since counting the live heap collects it. */
  public static Footprint of(PrivatePilot pilot) {
    String pid = Long.toString(pilot.process().pid());
    String status = Processes.read(Path.of("/proc", pid, "status"));
    String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
    return new Footprint(
        number("Total +\\d+ +(\\d+)", Processes.run(jcmd, pid, "GC.class_histogram")),
        1024 * number("VmRSS:\\s+(\\d+)", status),
        number("Threads:\\s+(\\d+)", status),
        pilot.stateDir().resolve("catalog.db").toFile().length());
  }

  private static long number(String regex, String text) {
    return Long.parseLong(
        Pattern.compile(regex).matcher(text).results().findFirst().orElseThrow().group(1));
  }
}
