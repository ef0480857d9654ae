package io.squidpilot.engine.policy;

/** The registry's entry for the simulator's upper bounds, which are computed and not replayed. */
public final class Bounds {
  private static final Parameter<Measure> GOAL =
      Parameter.choice("goal", Measure.HITS, "the ratio that is bounded: hits or bytes");

  /** No cache can follow a bound. One that is asked to comes as near as {@code belady-size}. */
  static final PolicyType TYPE =
      PolicyType.yardstick(
          "pfoo-l",
          "An upper bound on the hits or bytes of any policy at this size.",
          (cache, spec) -> new BeladySizePolicy(cache, spec.get(GOAL)),
          GOAL);

  private Bounds() {}

  public static boolean isBound(PolicySpec spec) {
    return spec.type().equals(TYPE);
  }

  public static boolean isForBytes(PolicySpec bound) {
    return bound.get(GOAL) == Measure.BYTES;
  }
}
