package io.squidpilot.cli.operate;

import java.util.List;

/** The commands of this package. */
public final class OperateCommands {
  public static final List<Class<?>> ALL = List.of(StatusCommand.class);

  private OperateCommands() {}
}
