package io.squidpilot.cli.study;

import io.squidpilot.cli.html.Chart;
import io.squidpilot.cli.html.Report;
import io.squidpilot.cli.html.Scale;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.workload.DailyMisses;
import io.squidpilot.engine.workload.MissedHosts;
import io.squidpilot.engine.workload.Popularity;
import io.squidpilot.engine.workload.Sizes;
import io.squidpilot.engine.workload.Traffic;
import io.squidpilot.engine.workload.Turnover;
import io.squidpilot.engine.workload.Workload;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Puts a workload study into words, tables and charts. */
final class WorkloadSection {
  private static final int SHOWN_DAYS = 31;

  private WorkloadSection() {}

  static void write(Workload workload, Report report) {
    report.heading("Workload");
    report.table(List.of("", ""), facts(workload));
    if (workload.tunnels().dominate()) {
      report.finding(tunnelWarning(workload.tunnels()));
    }
    report.charts(charts(workload));
    writeDailyMisses(workload.dailyMisses(), report);
    if (!workload.topMissedHosts().isEmpty()) {
      report.heading("Top hosts by " + (workload.logged() == null ? "bytes" : "missed bytes"));
      report.table(
          List.of("Host", ">Requests", ">Bytes", ">Share"),
          workload.topMissedHosts().stream().map(WorkloadSection::row).toList());
    }
  }

  private static void writeDailyMisses(DailyMisses misses, Report report) {
    List<DailyMisses.Day> days = misses.days();
    report.heading("Misses by day, with LRU and " + Units.bytes(misses.cacheBytes()));
    report.table(
        List.of("Day (UTC)", ">Requests", ">Cold", ">Capacity", ">Consistency", ">Other"),
        days.subList(Math.max(0, days.size() - SHOWN_DAYS), days.size()).stream()
            .map(WorkloadSection::row)
            .toList());
    if (days.size() > SHOWN_DAYS) {
      report.note(
          "These are the last %d of %d days. analyze --json has them all."
              .formatted(SHOWN_DAYS, days.size()));
    }
  }

  private static List<String> row(DailyMisses.Day day) {
    Stream<String> shares =
        LongStream.of(day.cold(), day.capacity(), day.consistency(), day.other())
            .mapToObj(
                misses -> Units.percent(Units.percentOf((double) misses, (double) day.requests())));
    return Stream.concat(Stream.of(day.date(), Units.count(day.requests())), shares).toList();
  }

  static String tunnelWarning(Traffic.Tunnels tunnels) {
    return "%s of the bytes went through CONNECT tunnels (HTTPS). Squid cannot see into them, so no policy and no amount of disk can help that traffic."
        .formatted(Units.percent(tunnels.bytePercent()));
  }

  private static List<String> row(MissedHosts.Host host) {
    return List.of(
        host.host().isEmpty() ? "(not in the log)" : host.host(),
        Units.count(host.missedRequests()),
        Units.bytes(host.missedBytes()),
        Units.percent(host.missedBytePercent()));
  }

  private static List<List<String>> facts(Workload workload) {
    Traffic.Logged logged = workload.logged();
    Traffic.Tunnels tunnels = workload.tunnels();
    Popularity popularity = workload.popularity();
    Sizes sizes = workload.sizes();
    return List.of(
        List.of("Period", workload.first() + " to " + workload.last()),
        List.of("Requests", amount(workload.requests(), workload.bytes())),
        List.of(
            "Cacheable",
            amount(workload.cacheableRequests(), workload.cacheableBytes())
                + ": "
                + shares(workload.cacheablePercent(), workload.cacheableBytePercent())),
        List.of("CONNECT tunnels", shares(tunnels.requestPercent(), tunnels.bytePercent())),
        List.of(
            "Hits that Squid logged",
            logged == null
                ? "unknown: the log has no result tags"
                : shares(logged.hitPercent(), logged.byteHitPercent())),
        List.of("Unique objects", amount(workload.uniqueObjects(), workload.uniqueBytes())),
        List.of("Requested only once", Units.percent(popularity.oneTimerPercent()) + " of objects"),
        List.of(
            "Object size",
            "median %s, mean %s, largest %s"
                .formatted(
                    Units.bytes(sizes.medianBytes()),
                    Units.bytes(sizes.meanBytes()),
                    Units.bytes(sizes.largestBytes()))),
        List.of("Zipf slope", Objects.toString(popularity.zipfSlope(), "too few repeats to tell")),
        List.of("Time to re-reference", rereferences(workload.rereferences())),
        List.of("Turnover", turnover(workload.turnover())),
        List.of("Group interest", interest(popularity.groupInterest())));
  }

  private static String amount(long count, long bytes) {
    return Units.count(count) + " (" + Units.bytes(bytes) + ")";
  }

  private static String shares(double ofRequests, double ofBytes) {
    return Units.percent(ofRequests) + " of requests, " + Units.percent(ofBytes) + " of bytes";
  }

  private static String rereferences(List<Workload.Rereference> bands) {
    return bands.isEmpty()
        ? "nothing was requested twice"
        : "half within %s, nine in ten within %s".formatted(limit(bands, 50), limit(bands, 90));
  }

  private static String limit(List<Workload.Rereference> bands, double percent) {
    Workload.Rereference band =
        bands.stream().filter(b -> b.percent() >= percent).findFirst().orElseThrow();
    return Units.duration(Duration.ofSeconds(band.withinSeconds()));
  }

  private static String turnover(Turnover turnover) {
    OptionalDouble kept =
        turnover.periods().stream().mapToDouble(Turnover.Period::fromPreviousPercent).average();
    return kept.isEmpty()
        ? "the log is too short to tell"
        : "%s of the 100 most requested objects change every %s"
            .formatted(Units.percent(100 - kept.getAsDouble()), period(turnover));
  }

  private static String period(Turnover turnover) {
    return Units.duration(Duration.ofSeconds(turnover.periodSeconds()));
  }

  private static String interest(List<Popularity.Interest> interest) {
    Popularity.Interest sample =
        interest.stream().filter(i -> i.requestPercent() >= 0.01).findFirst().orElseThrow();
    return "%s of objects each draw over %s %% of requests"
        .formatted(Units.percent(sample.objectPercent()), sample.requestPercent());
  }

  private static Chart[] charts(Workload workload) {
    List<Sizes.Band> sizes = workload.sizes().cumulative();
    List<Turnover.Period> periods = workload.turnover().periods();
    return new Chart[] {
      new Chart("Share up to an object size", "object size", Scale.BYTES, Scale.PERCENT)
          .line("objects", sizes, Sizes.Band::upToBytes, Sizes.Band::objectPercent)
          .line("requests", sizes, Sizes.Band::upToBytes, Sizes.Band::requestPercent)
          .line("unique bytes", sizes, Sizes.Band::upToBytes, Sizes.Band::bytePercent),
      new Chart("Requests by popularity", "rank of the object", Scale.LOG_NUMBER, Scale.LOG_NUMBER)
          .line(
              "requests",
              workload.popularity().ranks(),
              Popularity.Rank::rank,
              Popularity.Rank::requests),
      new Chart(
              "Repeats within a time",
              "time since the object's previous request",
              Scale.SECONDS,
              Scale.PERCENT)
          .line(
              "repeats",
              workload.rereferences(),
              Workload.Rereference::withinSeconds,
              Workload.Rereference::percent),
      new Chart(
              "Turnover of the 100 most requested objects",
              "periods of " + period(workload.turnover()),
              Scale.NUMBER,
              Scale.PERCENT)
          .line(
              "kept from the first period",
              periods,
              Turnover.Period::index,
              Turnover.Period::fromFirstPercent)
          .line(
              "kept from the previous one",
              periods,
              Turnover.Period::index,
              Turnover.Period::fromPreviousPercent),
      new Chart(
              "Group interest: objects above a share of requests",
              "share of all requests, q",
              Scale.LOG_PERCENT,
              Scale.LOG_PERCENT)
          .line(
              "objects",
              workload.popularity().groupInterest(),
              Popularity.Interest::requestPercent,
              Popularity.Interest::objectPercent)
    };
  }
}
