package io.squidpilot.cli.operate;

import io.squidpilot.cli.terminal.TextTable;
import io.squidpilot.engine.text.Units;
import io.squidpilot.service.admin.Activity;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.health.Counter;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;

/** One sample of {@code top}. Rates are per second, and they and the ratios cover one interval. */
record TopFrame(
    long timeMillis,
    double requestRate,
    double byteRate,
    double hitPercent,
    double byteHitPercent,
    double storeRate,
    double vetoRate,
    double evictionRate,
    List<Activity.Hot> hot,
    List<Activity.Evicted> evictions) {

  static TopFrame between(Activity before, Activity now, int rows) {
    double seconds = Math.max(1, now.timeMillis() - before.timeMillis()) / 1000.0;
    ToDoubleFunction<Counter> rate =
        counter ->
            Math.max(0, now.status().count(counter) - before.status().count(counter)) / seconds;
    double requests = rate.applyAsDouble(Counter.REQUESTS);
    double bytes = rate.applyAsDouble(Counter.SERVED_BYTES);
    return new TopFrame(
        now.timeMillis(),
        requests,
        bytes,
        Units.percentOf(rate.applyAsDouble(Counter.HITS), requests),
        Units.percentOf(rate.applyAsDouble(Counter.HIT_BYTES), bytes),
        rate.applyAsDouble(Counter.STORED),
        rate.applyAsDouble(Counter.VETOES),
        rate.applyAsDouble(Counter.EVICTIONS),
        now.hot().stream().limit(rows).toList(),
        now.evictions().stream().limit(rows).toList());
  }

  void print(Status status, PrintWriter out) {
    new TextTable("", "")
        .row("Disk", StatusText.disk(status.disk()) + ", policy " + status.policy())
        .row(
            "Traffic",
            String.format(
                Locale.ROOT, "%.0f requests/s, %s/s", requestRate, Units.bytes((long) byteRate)))
        .row(
            "Hits",
            "%s now, %s since the start"
                .formatted(Units.percent(hitPercent), Units.percent(status.hitPercent())))
        .row(
            "Byte hits",
            "%s now, %s since the start"
                .formatted(Units.percent(byteHitPercent), Units.percent(status.byteHitPercent())))
        .row(
            "Objects/s",
            String.format(
                Locale.ROOT,
                "%.0f stored, %.0f vetoed, %.0f evicted",
                storeRate,
                vetoRate,
                evictionRate))
        .print(out);
    StatusText.printProblems(status, out);

    TextTable hottest = new TextTable(">Requests", ">Hits", "Hot in the last seconds");
    hot.forEach(
        url -> hottest.row(Units.count(url.requests()), Units.count(url.hits()), url.url()));
    out.println();
    hottest.print(out);

    TextTable gone = new TextTable(">Ago", ">Size", ">Hits", "Evicted");
    evictions.forEach(
        object ->
            gone.row(
                Listing.distanceTo(object.at()),
                Units.bytes(object.bytes()),
                Units.count(object.hits()),
                object.url()));
    out.println();
    gone.print(out);
  }
}
