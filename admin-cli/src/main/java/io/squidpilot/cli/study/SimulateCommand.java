package io.squidpilot.cli.study;

import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.simulation.CacheSize;
import io.squidpilot.engine.simulation.Conditions;
import io.squidpilot.engine.simulation.Result;
import io.squidpilot.engine.simulation.Simulator;
import io.squidpilot.engine.trace.Rules;
import io.squidpilot.engine.trace.Trace;
import io.squidpilot.engine.trace.TraceBuilder;
import io.squidpilot.service.admin.Json;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "simulate", description = "Replays access logs through policies and cache sizes.")
final class SimulateCommand implements Runnable {
  @Spec private CommandSpec spec;
  @Mixin private LogOptions logs;
  @Mixin private DiskOptions disk;

  @Option(names = "--policy", split = ",", required = true)
  private List<String> policyNames = List.of();

  @Option(names = "--size", split = ",", required = true)
  private List<String> sizeNames = List.of();

  @Option(names = "--rules")
  private Rules rules = Rules.AUTO;

  @Option(names = "--json")
  private boolean json;

  @Override
  public void run() {
    List<PolicySpec> policies = policyNames.stream().map(PolicySpec::parse).distinct().toList();
    List<CacheSize> sizes = sizeNames.stream().map(CacheSize::parse).toList();
    Conditions conditions =
        new Conditions(rules, rules.warmUpPercent(), disk.disk(), disk.exceptions());
    TraceBuilder builder = conditions.newTrace(policies);
    logs.read(spec.commandLine().getErr(), builder);
    try (Trace trace = builder.build()) {
      List<Long> bytes = sizes.stream().map(s -> s.bytes(trace.objects().uniqueBytes())).toList();
      List<Result> results = new Simulator(trace, conditions).compare(policies, bytes, done -> {});
      spec.commandLine().getOut().println(json ? Json.writePretty(results) : results);
    }
  }
}
