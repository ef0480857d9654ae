package io.squidpilot.cli.array;

import io.squidpilot.cli.terminal.Colour;
import io.squidpilot.cli.terminal.TextTable;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.Units;
import io.squidpilot.service.admin.Json;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.health.Counter;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Reader;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;

/** Prints what the members answered. */
final class ArrayOutput {
  private ArrayOutput() {}

  static void printEach(List<MemberRun> runs, PrintWriter out) throws IOException {
    for (MemberRun run : runs) {
      if (run.finished() || Files.size(run.output()) > 0) {
        out.println(Colour.BOLD.of("== " + Printable.escape(run.member())));
        copy(run, out);
        out.print(run.finished() ? run.messages() : "");
      }
    }
  }

  static void printJson(List<MemberRun> runs, PrintWriter out) throws IOException {
    String separator = "[";
    for (MemberRun run : runs) {
      out.printf(
          "%s{\"member\": %s, \"exit_code\": %s, \"error\": %s, \"answer\": ",
          separator,
          Json.write(run.member()),
          run.exitCode(),
          run.finished() ? "null" : Json.write(run.messages()));
      if (run.finished() && Files.size(run.output()) > 0) {
        copy(run, out);
      } else {
        out.print("null");
      }
      separator = "},\n";
    }
    out.println("}]");
  }

  /** A row for each member, whose output is its status as JSON, and their sum. */
  static void printStatus(List<MemberRun> runs, PrintWriter out) throws IOException {
    TextTable table =
        new TextTable("Member", "Policy", ">Used", ">Size", ">Requests", ">Hits", ">Of bytes");
    List<Status> all = new ArrayList<>();
    List<String> problems = new ArrayList<>();
    for (MemberRun run : runs) {
      if (run.finished()) {
        Status status = Json.read(Files.readString(run.output()), Status.class);
        all.add(status);
        addRow(table, run.member(), status.policy(), List.of(status));
        status.problems().values().forEach(text -> problems.add(run.member() + ": " + text));
      } else {
        table.row(run.member(), "no answer");
      }
    }
    addRow(table, all.size() + " of " + runs.size(), "", all);
    table.print(out);
    problems.forEach(problem -> out.println(Colour.YELLOW.of("! " + Printable.escape(problem))));
  }

  private static void addRow(TextTable table, String name, String policy, List<Status> some) {
    table.row(
        name,
        policy,
        Units.bytes(sum(some, status -> status.disk().usedBytes())),
        Units.bytes(sum(some, status -> status.disk().capacityBytes())),
        Units.count(sum(some, status -> status.count(Counter.REQUESTS))),
        share(some, Counter.HITS, Counter.REQUESTS),
        share(some, Counter.HIT_BYTES, Counter.SERVED_BYTES));
  }

  private static String share(List<Status> some, Counter part, Counter whole) {
    return Units.percent(
        Units.percentOf(
            (double) sum(some, status -> status.count(part)),
            (double) sum(some, status -> status.count(whole))));
  }

  private static long sum(List<Status> some, ToLongFunction<Status> figure) {
    return some.stream().mapToLong(figure).sum();
  }

  private static void copy(MemberRun run, PrintWriter out) throws IOException {
    try (Reader text = Files.newBufferedReader(run.output())) {
      text.transferTo(out);
    }
  }
}
