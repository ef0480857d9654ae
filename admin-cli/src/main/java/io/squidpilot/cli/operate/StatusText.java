package io.squidpilot.cli.operate;

import io.squidpilot.cli.terminal.Colour;
import io.squidpilot.cli.terminal.TextTable;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.Units;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.health.Counter;
import java.io.PrintWriter;
import java.time.Duration;

/** The status as people read it. */
final class StatusText {
  private StatusText() {}

  static void print(Status status, PrintWriter out) {
    TextTable table = new TextTable("", "");
    table.row(
        "Service",
        "%s, up %s, policy %s%s"
            .formatted(
                status.version(),
                Units.duration(Duration.ofSeconds(status.uptimeSeconds())),
                status.policy(),
                status.observes() ? ", only observing" : ""));
    table.row("Squid", squid(status.squid()));
    if (status.disk().capacityBytes() > 0) {
      table.row("Disk", disk(status.disk()));
    }
    if (status.directories().size() > 1) {
      status.directories().forEach(dir -> table.row("", dir.path() + ": " + disk(dir.disk())));
    }
    table.row("Catalog", catalog(status));
    table.row(
        "Traffic",
        "%s; %s hits, %s of bytes"
            .formatted(
                Units.count(status.count(Counter.REQUESTS), "request"),
                Units.percent(status.hitPercent()),
                Units.percent(status.byteHitPercent())));
    table.row(
        "Stored",
        objects(status, Counter.STORED, Counter.STORED_BYTES) + " since the service started");
    table.row("Vetoed", objects(status, Counter.VETOES, Counter.VETOED_BYTES));
    table.row(
        "Evicted",
        objects(status, Counter.EVICTIONS, Counter.EVICTED_BYTES)
            + "; Squid itself evicted "
            + Units.count(status.count(Counter.SQUID_EVICTIONS)));
    if (status.catalog().pinnedObjects() > 0 || status.count(Counter.PINS_LOST) > 0) {
      table.row(
          "Pinned",
          "%s, %s; %s lost to Squid"
              .formatted(
                  Units.count(status.catalog().pinnedObjects(), "object"),
                  Units.bytes(status.catalog().pinnedBytes()),
                  Units.count(status.count(Counter.PINS_LOST))));
    }
    ShadowText.addRows(status, table);
    LearningText.addRows(status.learning(), table);
    PrefetchText.addRows(status.prefetch(), table);
    for (Status.Outage outage : status.outages()) {
      table.row(
          "Outage",
          "%s has been down for %s; its objects are kept"
              .formatted(outage.origin(), Units.duration(Duration.ofSeconds(outage.seconds()))));
    }
    table.print(out);
    printProblems(status, out);
  }

  static void printProblems(Status status, PrintWriter out) {
    status
        .problems()
        .values()
        .forEach(problem -> out.println(Colour.YELLOW.of("! " + Printable.escape(problem))));
  }

  static String disk(Status.Disk disk) {
    return "%s of %s (%s), target %s"
        .formatted(
            Units.bytes(disk.usedBytes()),
            Units.bytes(disk.capacityBytes()),
            Units.percent(
                Units.percentOf((double) disk.usedBytes(), (double) disk.capacityBytes())),
            Units.percent(
                Units.percentOf((double) disk.targetBytes(), (double) disk.capacityBytes())));
  }

  private static String squid(Status.Squid squid) {
    return squid.reachable()
        ? "%s at %s, access log %s"
            .formatted(
                squid.version(),
                squid.address(),
                squid.feedConnections() > 0 ? "connected" : "not connected")
        : "not reached at " + squid.address();
  }

  private static String catalog(Status status) {
    Status.Contents catalog = status.catalog();
    long drift = Math.abs(status.disk().driftBytes());
    return "%s, %s (%s); %s remembered%s"
        .formatted(
            Units.count(catalog.objects(), "object"),
            Units.bytes(catalog.bytes()),
            drift == 0 ? "as Squid reports" : "Squid's figure differs by " + Units.bytes(drift),
            Units.count(catalog.history(), "absent object"),
            catalog.comparing() ? "; reading Squid's disk" : "");
  }

  private static String objects(Status status, Counter count, Counter bytes) {
    return Units.count(status.count(count), "object") + ", " + Units.bytes(status.count(bytes));
  }
}
