package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.state.DoubleColumn;
import java.util.ArrayList;
import java.util.List;

/** GreedyDual-Size-Frequency, and Patil and Pawar's GDSF#: the key is L + f^λ · c / s^δ. */
class GdsfPolicy extends KeyedPolicy {
  static final Parameter<Double> LAMBDA =
      Parameter.number("lambda", "2", 0, 8, "exponent of the request count");
  static final Parameter<Double> DELTA =
      Parameter.number("delta", "0.9", 0, 2, "exponent of the size");
  static final Parameter<Cost> COST =
      Parameter.choice("cost", Cost.ONE, "cost of a miss: one, packets or time");

  static final PolicyType GDS_HITS =
      PolicyType.online(
          "gds-hits",
          "GreedyDual-Size for hits: L + 1/s.",
          (cache, spec) -> new GdsfPolicy(cache, 0, 1, Cost.ONE));
  static final PolicyType GDS_BYTES =
      PolicyType.online(
          "gds-bytes",
          "GreedyDual-Size for packets: L + (2 + s/536)/s.",
          (cache, spec) -> new GdsfPolicy(cache, 0, 1, Cost.PACKETS));
  static final PolicyType LFUDA =
      PolicyType.online(
          "lfuda",
          "Least frequently used with dynamic aging: L + f.",
          (cache, spec) -> new GdsfPolicy(cache, 1, 0, Cost.ONE));
  static final PolicyType PLAIN =
      PolicyType.online(
          "gdsf",
          "Keeps small, often requested objects: L + f/s.",
          (cache, spec) -> new GdsfPolicy(cache, 1, 1, Cost.ONE));
  static final PolicyType SHARP =
      PolicyType.online(
          "gdsf-sharp",
          "GDSF with more weight on frequency and less on size: L + f^lambda * c/s^delta.",
          GdsfPolicy::new,
          LAMBDA,
          DELTA,
          COST);

  private final double lambda;
  private final double delta;
  private final Cost cost;

  /** c / s^δ, which is fixed while the object is held. */
  private final DoubleColumn unitValues;

  GdsfPolicy(CacheView cache, PolicySpec spec) {
    this(cache, spec.get(LAMBDA), spec.get(DELTA), spec.get(COST));
  }

  private GdsfPolicy(CacheView cache, double lambda, double delta, Cost cost) {
    super(cache);
    this.lambda = lambda;
    this.delta = delta;
    this.cost = cost;
    this.unitValues = cache.columns().doubles("unit_value");
  }

  /** The count that is raised to λ. */
  double popularity(int id) {
    return frequency(id);
  }

  @Override
  final double key(int id) {
    return inflation() + power(popularity(id), lambda) * unitValues.get(id);
  }

  @Override
  public final void onInsert(Request request) {
    unitValues.set(request.id, cost.of(request) / power((double) request.size, delta));
    super.onInsert(request);
  }

  @Override
  public List<Term> explain(int id) {
    List<Term> terms = new ArrayList<>(super.explain(id));
    terms.add(new Term("cost over size (c/s^delta)", unitValues.get(id)));
    terms.add(new Term("key of the latest victim (L)", inflation()));
    return terms;
  }

  private static double power(double base, double exponent) {
    return exponent == 1 ? base : Math.pow(base, exponent);
  }
}
