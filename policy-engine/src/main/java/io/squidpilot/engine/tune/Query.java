package io.squidpilot.engine.tune;

import static java.util.stream.Collectors.joining;

import io.squidpilot.engine.url.Secrets;
import java.util.Collection;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * A URL's parameters, undecoded.
 *
 * @param parameters each one's whole text by its name; those without a name share {@link #NAMELESS}
 */
public record Query(SortedMap<String, String> parameters) {
  static final String NAMELESS = "(nameless)";

  public static Query of(String url) {
    SortedMap<String, String> parameters = new TreeMap<>();
    int mark = url.indexOf('?');
    for (String text : (mark < 0 ? "" : url.substring(mark + 1)).split("&", -1)) {
      String name = text.substring(0, Math.max(0, text.indexOf('=')));
      if (!text.isEmpty()) {
        parameters.merge(Secrets.isName(name) ? name : NAMELESS, text, (a, b) -> a + "&" + b);
      }
    }
    return new Query(parameters);
  }

  /** The other parameters, in the order of their names. */
  public String without(Collection<String> names) {
    return parameters.entrySet().stream()
        .filter(parameter -> !names.contains(parameter.getKey()))
        .map(parameter -> parameter.getValue())
        .collect(joining("&"));
  }

  /** The names whose values differ, or that only one of the two has. */
  Set<String> differences(Query other) {
    Set<String> names = new TreeSet<>(parameters.keySet());
    names.addAll(other.parameters.keySet());
    names.removeIf(name -> Objects.equals(parameters.get(name), other.parameters.get(name)));
    return names;
  }

  /** The query with every value masked. */
  String outline() {
    return parameters.keySet().stream()
        .map(name -> name.equals(NAMELESS) ? Secrets.MASK : name + "=" + Secrets.MASK)
        .collect(joining("&"));
  }
}
