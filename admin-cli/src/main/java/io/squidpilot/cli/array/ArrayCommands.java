package io.squidpilot.cli.array;

import java.util.List;

/** The commands of this package. */
public final class ArrayCommands {
  public static final List<Class<?>> ALL = List.of(ArrayCommand.class, RelayCommand.class);

  private ArrayCommands() {}
}
