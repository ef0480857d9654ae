package io.squidpilot.cli.terminal;

import java.io.PrintWriter;

/** Which standard streams lead to a person, as the launcher has found out. */
public final class Terminal {
  private Terminal() {}

  static boolean hasInput() {
    return Boolean.getBoolean("squidpilot.terminal.in");
  }

  public static boolean hasOutput() {
    return Boolean.getBoolean("squidpilot.terminal.out");
  }

  public static boolean hasError() {
    return Boolean.getBoolean("squidpilot.terminal.err");
  }

  /** From now on nothing prompts or shows progress, as when several commands run at once. */
  public static void stopInteracting() {
    System.clearProperty("squidpilot.terminal.in");
    System.clearProperty("squidpilot.terminal.err");
  }

  /** Tells of something that does not stop the command. */
  public static void warn(PrintWriter err, String text) {
    err.println("squidpilot: warning: " + text);
  }
}
