package io.squidpilot.cli.setup;

import java.util.List;

/** The commands of this package. */
public final class SetupCommands {
  public static final List<Class<?>> ALL =
      List.of(
          AttachCommand.class,
          DetachCommand.class,
          DoctorCommand.class,
          TuneCommand.class,
          SquidConfCommand.class,
          CompletionCommand.class);

  private SetupCommands() {}
}
