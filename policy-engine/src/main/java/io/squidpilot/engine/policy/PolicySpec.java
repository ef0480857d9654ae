package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.url.Rule;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * A policy with its settings, as named by text such as {@code gdsf-sharp:lambda=2:delta=0.9}. Specs
 * are equal if they mean the same, whatever the order and spelling of their settings, and whether
 * or not defaults are written out.
 */
public record PolicySpec(PolicyType type, Map<String, String> settings) {

  /** Parses a name and its parameters in any letter case, or throws {@link BadInputException}. */
  public static PolicySpec parse(String text) {
    String[] parts = text.toLowerCase(Locale.ROOT).split(":", -1);
    PolicyType type = Policies.named(parts[0].strip());
    Map<String, String> settings = new LinkedHashMap<>();
    for (int i = 1; i < parts.length; i++) {
      String[] setting = parts[i].split("=", 2);
      Parameter<?> parameter = parameterOf(type, setting[0].strip());
      String place = type.name() + ":" + parameter.name();
      if (setting.length < 2 || settings.put(parameter.name(), setting[1].strip()) != null) {
        throw new BadInputException(
            "%s takes one value, as in %s=%s.".formatted(place, place, parameter.defaultText()));
      }
      try {
        parameter.parse(setting[1].strip());
      } catch (BadInputException e) {
        throw e.at(place);
      }
    }
    return new PolicySpec(type, Collections.unmodifiableMap(settings));
  }

  /** An empty cache run by this policy. See {@link CacheView#background}. */
  public Cache newCache(long capacity, Executor background) {
    return new Cache(view -> type.factory().apply(view, this), capacity, background);
  }

  /** What this policy adds to the exception table. */
  public List<Rule> exceptions() {
    boolean refusesQueries =
        type.parameters().contains(LfuPolicy.QUERIES)
            && get(LfuPolicy.QUERIES) == LfuPolicy.Queries.REFUSE;
    return refusesQueries ? List.of(new Rule(Rule.Kind.QUERY, "")) : List.of();
  }

  /**
   * The name under which the policy's state is saved. Specs with the same name can resume from each
   * other's columns and totals. It parses to a spec with that same name.
   */
  public String stateName() {
    // What adaptive learns is about the traffic, and holds under every goal.
    return type.equals(Adaptive.TYPE) ? type.name() : normalized();
  }

  <T> T get(Parameter<T> parameter) {
    return parameter.parse(textOf(parameter));
  }

  private String textOf(Parameter<?> parameter) {
    return settings.getOrDefault(parameter.name(), parameter.defaultText());
  }

  /** The name and the settings that differ from their defaults, in one order and spelling. */
  private String normalized() {
    StringBuilder text = new StringBuilder(type.name());
    for (Parameter<?> parameter : type.parameters()) {
      String value = parameter.normalize(textOf(parameter));
      if (!value.equals(parameter.normalize(parameter.defaultText()))) {
        text.append(':').append(parameter.name()).append('=').append(value);
      }
    }
    return text.toString();
  }

  private static Parameter<?> parameterOf(PolicyType type, String name) {
    List<String> names = type.parameters().stream().map(Parameter::name).toList();
    if (!names.contains(name)) {
      throw Choices.unknown(type.name() + " parameter", name, names);
    }
    return type.parameters().get(names.indexOf(name));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PolicySpec spec && normalized().equals(spec.normalized());
  }

  @Override
  public int hashCode() {
    return normalized().hashCode();
  }

  @Override
  public String toString() {
    StringBuilder text = new StringBuilder(type.name());
    settings.forEach((name, value) -> text.append(':').append(name).append('=').append(value));
    return text.toString();
  }
}
