package io.squidpilot.cli.study;

import static java.util.Objects.requireNonNull;

import io.squidpilot.cli.html.Page;
import io.squidpilot.cli.terminal.Terminal;
import io.squidpilot.engine.log.LogRow;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.simulation.Aids;
import io.squidpilot.engine.simulation.Announcements;
import io.squidpilot.engine.simulation.CacheSize;
import io.squidpilot.engine.simulation.Conditions;
import io.squidpilot.engine.simulation.Result;
import io.squidpilot.engine.simulation.Simulator;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.text.SavedFiles;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.trace.Trace;
import io.squidpilot.engine.trace.TraceBuilder;
import io.squidpilot.engine.workload.MissedHosts;
import io.squidpilot.engine.workload.Traffic;
import io.squidpilot.engine.workload.Workload;
import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One reading of the logs, and everything that the commands draw from it. */
final class Study {
  private static final String TITLE_PREFIX = "squidpilot: ";
  private static final int TITLE_WITHIN_BYTES = 512;
  private static final List<String> DEFAULT_POLICIES =
      List.of(
          "lru",
          "lfuda",
          "gdsf",
          "ipgdsf",
          "adaptive",
          "adaptive:goal=hits",
          "adaptive:goal=bytes",
          "s3-fifo",
          "w-tinylfu",
          "infinite");

  private final StudyOptions options;
  private final Conditions conditions;
  private final Aids aids;
  private final PrintWriter err;
  private final Traffic traffic = new Traffic();
  private final MissedHosts hosts = new MissedHosts();
  private @Nullable Simulator simulator;

  Study(StudyOptions options, Conditions conditions, Aids aids, PrintWriter err) {
    this.aids = aids;
    this.options = options;
    this.conditions = conditions;
    this.err = err;
    if (options.html != null) {
      SavedFiles.requireReplaceable(
          options.html, "page", "<title>" + TITLE_PREFIX, TITLE_WITHIN_BYTES);
    }
  }

  static List<PolicySpec> defaultPolicies() {
    return DEFAULT_POLICIES.stream().map(PolicySpec::parse).toList();
  }

  /** The same with Squid's own variants, of which the one given comes first. */
  static List<PolicySpec> defaultPoliciesBeside(String squidsOwn) {
    Stream<String> others =
        DEFAULT_POLICIES.stream()
            .map(
                name ->
                    name.matches("lru|lfuda|gdsf") && !squidsOwn.equals("squid-rock")
                        ? "squid-" + name
                        : name);
    return Stream.concat(Stream.of(squidsOwn), others).distinct().map(PolicySpec::parse).toList();
  }

  /** Reads the logs and hands their trace to the work. Counts hosts if a workload is wanted. */
  void run(TraceBuilder builder, boolean forWorkload, Consumer<Trace> work) {
    Consumer<LogRow> rows = builder.andThen(traffic);
    try {
      options.logs.read(
          err, forWorkload || options.html != null ? rows.andThen(hosts) : rows, builder::preload);
      try (Trace trace = builder.build()) {
        if (aids.table() != null) {
          checkTable(aids.table());
        }
        work.accept(trace);
      }
    } catch (OutOfMemoryError e) {
      throw new BadInputException(
          "the log has too many objects for a heap of %s. Set SQUIDPILOT_JAVA_OPTS=-Xmx%dm, or study a shorter period."
              .formatted(
                  Units.bytes(Runtime.getRuntime().maxMemory()),
                  Runtime.getRuntime().maxMemory() >> 18),
          e);
    }
  }

  private void checkTable(Announcements table) {
    Instant created = table.header().created();
    Instant expiry = table.header().expiry(traffic.first());
    if (table.objectCount() == 0) {
      Terminal.warn(err, "the table names no URL of the log");
    } else if (expiry.isBefore(traffic.last())) {
      Terminal.warn(
          err,
          "the table expires at %s, before the log ends at %s".formatted(expiry, traffic.last()));
    }
    if (created != null && created.isAfter(traffic.first())) {
      Terminal.warn(
          err,
          "the table is younger than the log. If it was mined from this log,"
              + " its gain is hindsight.");
    }
  }

  Workload workload(Trace trace) {
    return Workload.of(trace, traffic, hosts);
  }

  Traffic.Tunnels tunnels() {
    return traffic.tunnels();
  }

  /** The sizes in bytes, or the default ones if there are none. */
  List<Long> sizes(Trace trace, List<CacheSize> sizes) {
    long uniqueBytes = trace.objects().uniqueBytes();
    if (uniqueBytes == 0) {
      throw new BadInputException(
          "no request in the log is cacheable, so there is nothing to simulate. "
              + (tunnels().dominate()
                  ? WorkloadSection.tunnelWarning(tunnels())
                  : "'squidpilot analyze' shows what it holds."));
    }
    return sizes.isEmpty()
        ? CacheSize.defaults(uniqueBytes)
        : sizes.stream().map(size -> size.bytes(uniqueBytes)).distinct().toList();
  }

  List<Result> compare(Trace trace, List<PolicySpec> policies, List<Long> sizes) {
    try (Progress progress =
        new Progress(err, "Simulating", simulator(trace).work(policies, sizes), "M")) {
      return simulator(trace).compare(policies, sizes, progress);
    }
  }

  /** Judges results of {@link #compare}. */
  Advice advice(Trace trace, List<Result> results) {
    return new Advice(results, simulator(trace), Duration.between(traffic.first(), traffic.last()));
  }

  List<String> doubts(Trace trace) {
    return Doubts.on(trace.agreement(), conditions.rules());
  }

  private Simulator simulator(Trace trace) {
    if (simulator == null) {
      simulator = new Simulator(trace, conditions, aids);
    }
    return simulator;
  }

  String method(Trace trace) {
    return "%s for %s (%s) under the %s rules, %s."
        .formatted(
            Units.count(trace.requests(), "request"),
            Units.count(trace.objects().count(), "object"),
            Units.bytes(trace.objects().uniqueBytes()),
            Choices.nameOf(conditions.rules()),
            conditions.warmUpPercent() == 0
                ? "without warm-up"
                : "the first " + Units.percent(conditions.warmUpPercent()) + " as warm-up");
  }

  /** Writes the page. Its curves add the default sizes to those of the results. */
  void writePage(
      Trace trace, List<PolicySpec> policies, List<Result> results, List<String> advice) {
    Page page = newPage();
    doubts(trace).forEach(page::finding);
    page.note(method(trace));
    if (!results.isEmpty()) {
      List<Long> missing = new ArrayList<>(CacheSize.defaults(trace.objects().uniqueBytes()));
      missing.removeAll(results.stream().map(Result::sizeBytes).toList());
      List<Result> curves = new ArrayList<>(results);
      curves.addAll(compare(trace, policies, missing));
      page.heading("Which policy, and how much disk");
      advice.forEach(page::finding);
      ResultsSection.writeCurves(curves, page);
    }
    WorkloadSection.write(workload(trace), page);
    if (!results.isEmpty()) {
      page.heading("All results");
      ResultsSection.writeTable(results, page);
    }
    save(page);
  }

  Page newPage() {
    return new Page(TITLE_PREFIX + options.logs.title());
  }

  void save(Page page) {
    SavedFiles.write(requireNonNull(options.html), out -> out.write(page.toHtml()));
  }
}
