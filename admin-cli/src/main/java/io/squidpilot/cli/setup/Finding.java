package io.squidpilot.cli.setup;

import io.squidpilot.cli.terminal.Colour;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.text.Printable;
import java.io.PrintWriter;
import java.util.List;

/**
 * The outcome of one of doctor's checks.
 *
 * @param result a {@link Result} in lower case
 * @param lines what to add or run, as the message says
 */
record Finding(String check, String result, String message, List<String> lines) {
  /** How a check came out. */
  enum Result {
    OK,
    SKIPPED,
    /** The cache works, but less well than it could. */
    WARNING,
    FAILURE
  }

  static Finding ok(String check, String message) {
    return of(check, Result.OK, message);
  }

  static Finding skipped(String check, String message) {
    return of(check, Result.SKIPPED, message);
  }

  static Finding warning(String check, String message, String... lines) {
    return of(check, Result.WARNING, message, lines);
  }

  static Finding failure(String check, String message, String... lines) {
    return of(check, Result.FAILURE, message, lines);
  }

  static boolean anyFailed(List<Finding> findings) {
    return findings.stream().anyMatch(finding -> finding.is(Result.FAILURE));
  }

  boolean is(Result expected) {
    return result.equals(Choices.nameOf(expected));
  }

  void print(PrintWriter out) {
    String label = "%-7s".formatted(result);
    if (!is(Result.SKIPPED)) {
      label =
          (is(Result.OK) ? Colour.GREEN : is(Result.WARNING) ? Colour.YELLOW : Colour.RED)
              .of(label);
    }
    out.printf("%s  %-15s  %s%n", label, check, Printable.escape(message));
    lines.forEach(line -> out.println("             " + Printable.escape(line)));
  }

  private static Finding of(String check, Result result, String message, String... lines) {
    return new Finding(check, Choices.nameOf(result), message, List.of(lines));
  }
}
