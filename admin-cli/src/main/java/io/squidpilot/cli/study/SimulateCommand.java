package io.squidpilot.cli.study;

import io.squidpilot.cli.conf.ConfStore;
import io.squidpilot.cli.html.Report;
import io.squidpilot.cli.terminal.Terminal;
import io.squidpilot.engine.policy.Policies;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.policy.PolicyType;
import io.squidpilot.engine.simulation.Aids;
import io.squidpilot.engine.simulation.Announcements;
import io.squidpilot.engine.simulation.CacheSize;
import io.squidpilot.engine.simulation.Conditions;
import io.squidpilot.engine.simulation.Result;
import io.squidpilot.engine.table.FrequencyTable;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.trace.Rules;
import io.squidpilot.engine.trace.Trace;
import io.squidpilot.engine.trace.TraceBuilder;
import io.squidpilot.service.admin.Json;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "simulate",
    description = "Replays access logs through policies and cache sizes, and recommends a policy.",
    sortOptions = false,
    footer = {
      "%nExamples:",
      "  squidpilot simulate /var/log/squid --html report.html",
      "  squidpilot simulate access.log* --policy lru,gdsf --size 50GiB,1%% --csv"
    })
final class SimulateCommand implements Runnable {
  private static final int MAX_RUNS = 2000;

  @Spec private CommandSpec spec;

  @Option(
      names = "--policy",
      split = ",",
      paramLabel = "NAME",
      description = "Policies as 'squidpilot policies' lists them, or all. Default: the strongest.")
  private List<String> policyNames = new ArrayList<>();

  @Option(
      names = "--size",
      split = ",",
      paramLabel = "SIZE",
      description = "Cache sizes such as 16MiB, or 1%% of the unique bytes. Default: five sizes.")
  private List<String> sizeNames = new ArrayList<>();

  @Option(
      names = "--warm-up",
      paramLabel = "PERCENT",
      description = "The share of requests that only fills the cache. Default: 8; 0 if simple.")
  private @Nullable String warmUp;

  @Mixin private StudyOptions options;

  @Option(names = "--csv", description = "Print CSV.")
  private boolean csv;

  @Option(
      names = "--table",
      paramLabel = "FILE",
      description = "Load this future-frequency table at the log's start, and show the gain.")
  private @Nullable Path table;

  @Mixin private DiskOptions disk;
  @Mixin private PrefetchOptions prefetch;

  private @Nullable ConfStore store;

  @Override
  public void run() {
    if (csv && options.json) {
      throw new BadInputException("--csv and --json exclude each other. Choose one.");
    }
    store = options.logs.squidConf == null ? null : ConfStore.read(options.logs.squidConf);
    List<PolicySpec> policies = policies();
    List<CacheSize> sizes =
        sizeNames.isEmpty() && store != null
            ? List.of(new CacheSize((double) store.bytes(), false))
            : sizeNames.stream().map(CacheSize::parse).toList();
    if ((long) policies.size() * Math.max(1, sizes.size()) > MAX_RUNS) {
      throw new BadInputException(
          "more than " + MAX_RUNS + " pairs of policy and size. Name fewer at once.");
    }
    Rules rules = options.rules();
    double warmUpPercent =
        warmUp == null ? rules.warmUpPercent() : Numbers.parse("--warm-up", warmUp, 0, 99);
    Conditions conditions =
        new Conditions(rules, warmUpPercent, disk.disk(store, rules), disk.exceptions());
    TraceBuilder builder = conditions.newTrace(policies);
    Aids aids =
        new Aids(
            prefetch.prefetching(),
            table == null ? null : new Announcements(FrequencyTable.read(table), builder));
    Study study = new Study(options, conditions, aids, spec.commandLine().getErr());
    study.run(builder, false, trace -> report(study, trace, policies, sizes));
  }

  private List<PolicySpec> policies() {
    if (policyNames.isEmpty()) {
      return store == null ? Study.defaultPolicies() : Study.defaultPoliciesBeside(store.policy());
    }
    return policyNames.stream()
        .flatMap(
            name ->
                name.equalsIgnoreCase("all")
                    ? Policies.all().stream().map(PolicyType::name)
                    : Stream.of(name))
        .map(PolicySpec::parse)
        .distinct()
        .toList();
  }

  private void report(Study study, Trace trace, List<PolicySpec> policies, List<CacheSize> sizes) {
    String tunnels =
        study.tunnels().dominate() ? WorkloadSection.tunnelWarning(study.tunnels()) : "";
    List<Result> results = study.compare(trace, policies, study.sizes(trace, sizes));
    boolean forPeople = options.html != null || !(options.json || csv);
    Advice judge = study.advice(trace, results);
    List<String> advice =
        new ArrayList<>(forPeople && policies.size() > 1 ? judge.onPolicies() : List.of());
    advice.addAll(judge.onSizes());
    PrintWriter err = spec.commandLine().getErr();
    if (!tunnels.isEmpty()) {
      Terminal.warn(err, tunnels);
    }
    if (options.json || csv) {
      Stream.of(
              study.doubts(trace),
              judge.onSizes(),
              store == null ? List.<String>of() : store.caveats())
          .flatMap(List::stream)
          .forEach(doubt -> Terminal.warn(err, doubt));
    }
    print(study.doubts(trace), study.method(trace) + describeStore(), results, advice);
    if (options.html != null) {
      study.writePage(trace, policies, results, advice);
    }
  }

  private String describeStore() {
    return store == null
        ? ""
        : " This Squid has %s, and by itself does what %s does. %s"
            .formatted(
                Units.bytes(store.bytes()), store.policy(), String.join(" ", store.caveats()))
            .stripTrailing();
  }

  private void print(
      List<String> doubts, String method, List<Result> results, List<String> advice) {
    PrintWriter out = spec.commandLine().getOut();
    if (options.json) {
      out.println(Json.writePretty(results));
    } else if (csv) {
      ResultsCsv.print(results, out);
    } else {
      Report report = new TerminalReport(out);
      doubts.forEach(report::finding);
      report.note(method);
      ResultsSection.writeTable(results, report);
      advice.forEach(report::finding);
    }
  }
}
