package io.squidpilot.cli.operate;

import io.squidpilot.cli.terminal.Colour;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.Units;
import io.squidpilot.service.admin.AdminClient;
import io.squidpilot.service.admin.Json;
import io.squidpilot.service.admin.Listed;
import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CancellationException;

/** Prints objects as they arrive: in fixed columns, or as one JSON array. */
final class Listing {
  private static final String COLUMNS = "%10s %8s %8s  %-11s %s\n";
  private static final int ROWS_PER_FLUSH = 512;

  private final PrintWriter out;
  private final boolean json;
  private long rows;

  private Listing(PrintWriter out, boolean json) {
    this.out = out;
    this.json = json;
  }

  /** Returns the number of rows. */
  static long print(AdminClient service, Listed.Query query, PrintWriter out, boolean json) {
    Listing listing = new Listing(out, json);
    try {
      service.stream(Listed.LIST, query, listing::add);
    } catch (CancellationException e) {
      // The reader, such as head, has had enough.
    }
    if (json) {
      out.println(listing.rows == 0 ? "[]" : "\n]");
    }
    return listing.rows;
  }

  /** The time from or until a moment in epoch seconds. */
  static String distanceTo(long seconds) {
    return Units.duration(Duration.ofSeconds(Math.abs(Instant.now().getEpochSecond() - seconds)));
  }

  private void add(Listed object) {
    if (json) {
      out.print((rows == 0 ? "[\n" : ",\n") + Json.write(object));
    } else {
      out.print(
          rows == 0
              ? Colour.BOLD.of(COLUMNS.formatted("Size", "Hits", "Age", "State", "URL"))
              : "");
      out.print(
          COLUMNS.formatted(
              Units.bytes(object.bytes()),
              Units.count(object.hits()),
              distanceTo(object.changedAt()),
              object.state(),
              Printable.escape(
                  object.url() + (object.variant().isEmpty() ? "" : "  " + object.variant()))));
    }
    if (++rows % ROWS_PER_FLUSH == 0 && out.checkError()) {
      throw new CancellationException();
    }
  }
}
