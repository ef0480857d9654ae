package io.squidpilot.service.admin;

import java.util.List;

/**
 * The configuration was read again.
 *
 * @param needRestart the keys that changed and still have their old values
 */
public record Reloaded(List<String> needRestart) {
  public static final Operation<Operation.Nothing, Reloaded> RELOAD =
      new Operation<>("reload", Operation.Nothing.class, Reloaded.class);
}
