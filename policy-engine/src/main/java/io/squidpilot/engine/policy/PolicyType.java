package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Policy;
import java.util.List;
import java.util.function.BiFunction;

/**
 * An entry of the registry.
 *
 * @param online whether the service can run it; a yardstick reads the future or has no limit
 */
public record PolicyType(
    String name,
    String summary,
    boolean online,
    List<Parameter<?>> parameters,
    BiFunction<CacheView, PolicySpec, Policy> factory) {

  /** Whether it stands for what Squid does by itself. */
  public boolean isSquidsOwn() {
    return name.startsWith("squid-");
  }

  static PolicyType online(
      String name,
      String summary,
      BiFunction<CacheView, PolicySpec, Policy> factory,
      Parameter<?>... parameters) {
    return new PolicyType(name, summary, true, List.of(parameters), factory);
  }

  static PolicyType yardstick(
      String name,
      String summary,
      BiFunction<CacheView, PolicySpec, Policy> factory,
      Parameter<?>... parameters) {
    return new PolicyType(name, summary, false, List.of(parameters), factory);
  }
}
