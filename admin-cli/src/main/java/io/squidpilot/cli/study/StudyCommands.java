package io.squidpilot.cli.study;

import java.util.List;

/** The commands of this package. */
public final class StudyCommands {
  public static final List<Class<?>> ALL =
      List.of(SimulateCommand.class, AnalyzeCommand.class, PapersCommand.class);

  private StudyCommands() {}
}
