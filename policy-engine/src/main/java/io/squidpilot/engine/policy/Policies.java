package io.squidpilot.engine.policy;

import io.squidpilot.engine.text.Choices;
import java.util.List;

/** The registry. The CLI, the service and the contract test find every policy here. */
public final class Policies {
  /** The policy of an empty configuration. */
  public static final String DEFAULT = "ipgdsf";

  private static final List<PolicyType> ALL =
      List.of(LruPolicy.TYPE, LfuPolicy.HRC, GdsfPolicy.PLAIN, GdsfPolicy.SHARP, IpgdsfPolicy.TYPE);

  private Policies() {}

  public static List<PolicyType> all() {
    return ALL;
  }

  static PolicyType named(String name) {
    return ALL.stream()
        .filter(type -> type.name().equals(name))
        .findAny()
        .orElseThrow(
            () -> Choices.unknown("policy", name, ALL.stream().map(PolicyType::name).toList()));
  }
}
