package io.squidpilot.cli.policy;

import java.util.List;

/** The commands of this package. */
public final class PolicyCommands {
  public static final List<Class<?>> ALL =
      List.of(PoliciesCommand.class, TableCommand.class, ModelCommand.class);

  private PolicyCommands() {}
}
