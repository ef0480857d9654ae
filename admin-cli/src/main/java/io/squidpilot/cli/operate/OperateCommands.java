package io.squidpilot.cli.operate;

import java.util.List;

/** The commands of this package. */
public final class OperateCommands {
  public static final List<Class<?>> ALL =
      List.of(
          StatusCommand.class,
          TopCommand.class,
          LsCommand.class,
          DuCommand.class,
          WhyCommand.class,
          MissesCommand.class,
          PurgeCommand.class,
          WarmCommand.class,
          PinCommand.class,
          UnpinCommand.class,
          ExceptCommand.class,
          PolicyCommand.class,
          ReloadCommand.class);

  private OperateCommands() {}
}
