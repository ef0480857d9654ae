package io.squidpilot.engine.policy;

import io.squidpilot.engine.text.Choices;
import java.util.List;

/** The registry. The CLI, the service and the contract test find every policy here. */
public final class Policies {
  /** The policy of an empty configuration. */
  public static final String DEFAULT = "adaptive";

  private static final List<PolicyType> ALL =
      List.of(
          Adaptive.TYPE,
          LruPolicy.TYPE,
          LfuPolicy.PLAIN,
          LfuPolicy.HRC,
          LfuAgingPolicy.TYPE,
          GdsfPolicy.LFUDA,
          SizePolicy.TYPE,
          GdsfPolicy.GDS_HITS,
          GdsfPolicy.GDS_BYTES,
          GdsfPolicy.PLAIN,
          GdsfPolicy.SHARP,
          IpgdsfPolicy.TYPE,
          SlruPolicy.TYPE,
          LruKPolicy.TYPE,
          LruMinPolicy.TYPE,
          LruTholdPolicy.TYPE,
          LruAdaptivePolicy.TYPE,
          AwrpPolicy.TYPE,
          NbAwrpDaPolicy.TYPE,
          LhdPolicy.TYPE,
          S3FifoPolicy.TYPE,
          WindowTinyLfuPolicy.TYPE,
          LruPolicy.SQUID,
          SquidHeapPolicy.GDSF,
          SquidHeapPolicy.LFUDA,
          SquidRockPolicy.TYPE,
          IpgdsfOraclePolicy.TYPE,
          BeladySizePolicy.TYPE,
          Bounds.TYPE,
          LruPolicy.INFINITE);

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
