package io.squidpilot.cli.study;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.squidpilot.cli.html.Report;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.simulation.Aids;
import io.squidpilot.engine.simulation.CacheSize;
import io.squidpilot.engine.simulation.Conditions;
import io.squidpilot.engine.simulation.Result;
import io.squidpilot.engine.trace.Agreement;
import io.squidpilot.engine.trace.Trace;
import io.squidpilot.engine.workload.Workload;
import io.squidpilot.service.admin.Json;
import java.io.PrintWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
    name = "analyze",
    description = "Describes the traffic in access logs.",
    sortOptions = false,
    footer = {
      "%nExamples:",
      "  squidpilot analyze /var/log/squid",
      "  journalctl -t squid | squidpilot analyze - --json"
    })
final class AnalyzeCommand implements Runnable {
  /** The JSON output. The agreement is null if the log has no result tags. */
  record Analysis(@JsonUnwrapped Workload workload, @Nullable Agreement agreement) {}

  @Spec private CommandSpec spec;
  @Mixin private StudyOptions options;

  @Override
  public void run() {
    Conditions conditions = Conditions.of(options.rules());
    Study study = new Study(options, conditions, Aids.NONE, spec.commandLine().getErr());
    study.run(conditions.newTrace(List.of()), true, trace -> report(study, trace));
  }

  private void report(Study study, Trace trace) {
    PrintWriter out = spec.commandLine().getOut();
    if (options.json) {
      out.println(Json.writePretty(new Analysis(study.workload(trace), trace.agreement())));
    } else {
      Report report = new TerminalReport(out);
      study.doubts(trace).forEach(report::finding);
      WorkloadSection.write(study.workload(trace), report);
    }
    if (options.html != null) {
      List<PolicySpec> policies =
          trace.objects().count() == 0 ? List.of() : Study.defaultPolicies();
      List<Result> results =
          study.compare(trace, policies, CacheSize.defaults(trace.objects().uniqueBytes()));
      study.writePage(trace, policies, results, study.advice(trace, results).onPolicies());
    }
  }
}
