package io.squidpilot.harness.bench;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.squidpilot.cli.terminal.TextTable;
import io.squidpilot.engine.text.Units;
import io.squidpilot.harness.rig.Pace;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.health.Counter;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** How quickly the service gets, and keeps, a grip on a real Squid's disk. */
final class DiskBench {
  private static final int PURGING_MEGABYTES = 128;
  private static final int NEW_OBJECTS_PER_SECOND = 1000;

  private DiskBench() {}

  static void purging(double scale, TextTable table) {
    // LRU refuses nothing, so each new object costs a purge.
    try (Rig rig =
        new Rig()
            .squidLines(Rig.cacheDir(PURGING_MEGABYTES))
            .pilotLines("policy = \"lru\"")
            .start()) {
      int objects = PURGING_MEGABYTES * 128 + (int) (60 * scale * NEW_OBJECTS_PER_SECOND);
      Pace pace = new Pace(NEW_OBJECTS_PER_SECOND);
      long start = System.nanoTime();
      long peak = 0;
      for (int i = 0; i < objects; i++) {
        pace.next();
        rig.get("/6000/" + i);
        peak = i % 100 == 0 ? Math.max(peak, rig.squid().usedBytes()) : peak;
      }
      Status status = rig.pilot().status();
      table.row("New objects", Bench.format("%,.0f a second", objects / Bench.secondsSince(start)));
      table.row(
          "Peak usage",
          Units.percent(Units.percentOf((double) peak, PURGING_MEGABYTES << 20))
              + "; Squid's high mark is 95 %");
      table.row(
          "Evicted",
          Units.count(status.count(Counter.EVICTIONS))
              + " by us, "
              + Units.count(status.count(Counter.SQUID_EVICTIONS))
              + " by Squid");
    }
  }

  /** Squid fills itself to its low mark, which is half a point above our target. */
  static void attach(double scale, TextTable table) throws InterruptedException {
    int megabytes = (int) Math.ceil(50_000 * scale / 256 / 0.9);
    try (Rig rig =
        new Rig()
            .squidLines("cache_dir aufs DIR/cache " + megabytes + " 16 64\n")
            .startSquidAlone()) {
      IntStream.range(0, megabytes * 256 * 91 / 100).forEach(i -> rig.get("/1000/object?" + i));
      Processes.waitUntil(
          () -> rig.squid().usedBytes() <= 0.9 * (megabytes << 20), rig.squid()::log);
      long used = rig.squid().usedBytes();
      rig.hookUp(UnaryOperator.identity());
      rig.squid().reconfigure();

      long start = System.nanoTime();
      rig.pilot().start();
      rig.awaitStatus(
          status -> status.catalog().bytes() >= 0.99 * (double) rig.squid().usedBytes());
      table.row(
          "Catalog within 1 % of Squid, " + Units.count(used / 4096) + " objects",
          Bench.format("%.1f s after launch", Bench.secondsSince(start)));
      SECONDS.sleep(3);
      Status status = rig.pilot().status();
      table.row(
          "Purged",
          Units.bytes(status.count(Counter.EVICTED_BYTES))
              + ", for an excess of "
              + Units.bytes(Math.max(0, used - status.disk().targetBytes())));
    }
  }
}
