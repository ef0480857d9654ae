package io.squidpilot.cli.study;

import static java.util.Objects.requireNonNull;

import io.squidpilot.cli.html.Chart;
import io.squidpilot.cli.html.Page;
import io.squidpilot.cli.html.Report;
import io.squidpilot.cli.html.Scale;
import io.squidpilot.cli.terminal.Terminal;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.prefetch.LinkModel;
import io.squidpilot.engine.prefetch.Threshold;
import io.squidpilot.engine.simulation.Aids;
import io.squidpilot.engine.simulation.CacheSize;
import io.squidpilot.engine.simulation.Conditions;
import io.squidpilot.engine.simulation.Prefetching;
import io.squidpilot.engine.simulation.Result;
import io.squidpilot.engine.simulation.Simulator;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.trace.Trace;
import io.squidpilot.service.admin.Json;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "papers",
    description = "Redraws the comparisons of the papers behind the policies, from access logs.",
    sortOptions = false,
    footer = {"%nExample:", "  squidpilot papers access.log --rules simple --html papers.html"})
final class PapersCommand implements Runnable {
  private static final int MAX_SIZES = 50;
  private static final List<Double> EAGERNESS = List.of(0.1, 0.2, 0.4, 0.8, 1.6, 3.2);

  /** The paper sets no limit on what prefetching may waste. */
  private static final double ANY_WASTE = 100;

  record Comparison(String paper, List<Result> results) {}

  record Prefetched(double eagerness, Result result) {
    Result.Gain gain() {
      return requireNonNull(result.gain());
    }
  }

  record Findings(List<Comparison> comparisons, List<Prefetched> prefetching) {}

  @Spec private CommandSpec spec;

  @Option(
      names = "--size",
      split = ",",
      paramLabel = "SIZE",
      description = "Cache sizes such as 16MiB, or 1%% of the unique bytes. Default: five sizes.")
  private List<String> sizeNames = new ArrayList<>();

  @Mixin private StudyOptions options;

  @Override
  public void run() {
    List<CacheSize> sizes = sizeNames.stream().map(CacheSize::parse).toList();
    if (sizes.size() > MAX_SIZES) {
      throw new BadInputException("more than " + MAX_SIZES + " sizes. Name fewer at once.");
    }
    List<PolicySpec> policies =
        Paper.ALL.stream().flatMap(paper -> paper.policies().stream()).distinct().toList();
    Conditions conditions = Conditions.of(options.rules());
    Study study = new Study(options, conditions, Aids.NONE, spec.commandLine().getErr());
    study.run(
        conditions.newTrace(policies),
        false,
        trace -> {
          List<Long> bytes = study.sizes(trace, sizes).stream().sorted().toList();
          List<Result> results = study.compare(trace, policies, bytes);
          report(
              study,
              trace,
              new Findings(
                  Paper.ALL.stream().map(paper -> comparison(paper, results)).toList(),
                  prefetching(trace, conditions, bytes.get(bytes.size() / 2))));
        });
  }

  private static Comparison comparison(Paper paper, List<Result> results) {
    return new Comparison(
        paper.title(),
        paper.policies().stream()
            .flatMap(
                policy ->
                    results.stream().filter(result -> result.policy().equals(policy.toString())))
            .toList());
  }

  private static List<Prefetched> prefetching(Trace trace, Conditions conditions, long size) {
    return EAGERNESS.stream()
        .map(
            eagerness -> {
              Prefetching prefetching =
                  new Prefetching(
                      new Threshold(eagerness, 0, 0),
                      LinkModel.DEFAULT_BLEND,
                      ANY_WASTE,
                      Prefetching.DEFAULT_FETCH_MILLIS);
              Simulator simulator = new Simulator(trace, conditions, new Aids(prefetching, null));
              return new Prefetched(
                  eagerness,
                  simulator
                      .compare(List.of(PolicySpec.parse("lru")), List.of(size), done -> {})
                      .get(0));
            })
        .toList();
  }

  private void report(Study study, Trace trace, Findings findings) {
    PrintWriter out = spec.commandLine().getOut();
    if (options.json) {
      study.doubts(trace).forEach(doubt -> Terminal.warn(spec.commandLine().getErr(), doubt));
      out.println(Json.writePretty(findings));
    } else {
      write(study, trace, findings, new TerminalReport(out));
    }
    if (options.html != null) {
      Page page = study.newPage();
      write(study, trace, findings, page);
      study.save(page);
    }
  }

  private static void write(Study study, Trace trace, Findings findings, Report report) {
    study.doubts(trace).forEach(report::finding);
    report.note(
        study.method(trace)
            + " Each cell has the hit ratio and the byte hit ratio, in per cent. A star marks a"
            + " policy that reads the future.");
    for (int i = 0; i < Paper.ALL.size(); i++) {
      List<Result> results = findings.comparisons().get(i).results();
      report.heading(Paper.ALL.get(i).title());
      report.note("The claim: " + Paper.ALL.get(i).claim());
      ResultsSection.writeCurves(results, report);
      writeRatios(results, report);
    }
    writePrefetching(findings.prefetching(), report);
  }

  private static void writeRatios(List<Result> results, Report report) {
    List<String> headings = new ArrayList<>(List.of("Policy"));
    results.stream()
        .map(Result::sizeBytes)
        .distinct()
        .forEach(size -> headings.add(">" + Units.bytes(size)));
    List<List<String>> rows = new ArrayList<>();
    for (int first = 0; first < results.size(); first += headings.size() - 1) {
      List<Result> curve = results.subList(first, first + headings.size() - 1);
      List<String> row =
          new ArrayList<>(List.of(curve.get(0).policy() + (curve.get(0).yardstick() ? " *" : "")));
      curve.forEach(
          result ->
              row.add(
                  String.format(
                      Locale.ROOT, "%.1f / %.1f", result.hitPercent(), result.byteHitPercent())));
      rows.add(row);
    }
    report.table(headings, rows);
  }

  private static void writePrefetching(List<Prefetched> runs, Report report) {
    ToDoubleFunction<Prefetched> cost = run -> run.gain().extraOriginPercent();
    List<Prefetched> byCost = runs.stream().sorted(Comparator.comparingDouble(cost)).toList();
    report.heading("Prefetching (Zhao et al.)");
    report.note(
        "The claim: fetching ahead what a page predicts raises the hit ratio for little more traffic. This is LRU with %s, and no limit on waste."
            .formatted(Units.bytes(runs.get(0).result().sizeBytes())));
    report.charts(
        new Chart("Points of hits gained", "extra bytes from origins", Scale.PERCENT, Scale.NUMBER)
            .line("lru", byCost, cost, run -> run.gain().hitPoints()));
    report.table(
        List.of(">Eagerness", ">Hit points", ">Origin bytes %"),
        runs.stream()
            .map(
                run ->
                    List.of(
                        Double.toString(run.eagerness()),
                        signed(run.gain().hitPoints()),
                        signed(cost.applyAsDouble(run))))
            .toList());
  }

  private static String signed(double value) {
    return String.format(Locale.ROOT, "%+.2f", value);
  }
}
