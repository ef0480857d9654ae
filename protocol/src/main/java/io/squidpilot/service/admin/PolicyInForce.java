package io.squidpilot.service.admin;

/**
 * The policy that steers.
 *
 * @param configured the one that the configuration names
 * @param objects how many it ranks
 */
public record PolicyInForce(String policy, String configured, int objects) {
  public static final Operation<Switch, PolicyInForce> SWITCH =
      new Operation<>("policy", Switch.class, PolicyInForce.class);

  /** The policy to switch to, or "" to only ask. */
  public record Switch(String policy) {}
}
