package io.squidpilot.engine.tune;

import static java.util.stream.Collectors.joining;

import io.squidpilot.engine.url.Secrets;
import io.squidpilot.engine.url.Urls;
import java.util.Collection;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A URL's parameters, undecoded. A directory that holds a token or its time counts as one.
 *
 * @param parameters each one's whole text by its name; those without a name share {@link #NAMELESS}
 */
public record Query(SortedMap<String, String> parameters) {
  static final String NAMELESS = "(nameless)";

  private static final String DIRECTORY = "(directory ";
  private static final Pattern PART_OF_SIGNATURE = Pattern.compile(".*([*]{3}|=).*|\\d{10,}");

  /** Where the first directory is, in a URL that is split at its slashes. */
  private static final int FIRST_DIRECTORY = 3;

  public static Query of(String url) {
    SortedMap<String, String> parameters = new TreeMap<>();
    String[] segments = Scope.baseOf(url).split("/", -1);
    for (int i : signedDirectories(url)) {
      parameters.put(DIRECTORY + (i - FIRST_DIRECTORY + 1) + ")", i + "/" + segments[i]);
    }
    int mark = url.indexOf('?');
    for (String text : (mark < 0 ? "" : url.substring(mark + 1)).split("&", -1)) {
      String name = text.substring(0, Math.max(0, text.indexOf('=')));
      if (!text.isEmpty()) {
        parameters.merge(Secrets.isName(name) ? name : NAMELESS, text, (a, b) -> a + "&" + b);
      }
    }
    return new Query(parameters);
  }

  /** Whether a URL has a query, or a token in a directory. */
  static boolean isIn(String url) {
    return Urls.hasQuery(url) || signedDirectories(url).length > 0;
  }

  static boolean isDirectory(String name) {
    return name.startsWith(DIRECTORY);
  }

  /** The URL without its query, and with a mask for each directory that is a parameter. */
  public static String baseOf(String url) {
    int[] signed = signedDirectories(url);
    if (signed.length == 0) {
      return Scope.baseOf(url);
    }
    String[] segments = Scope.baseOf(url).split("/", -1);
    IntStream.of(signed).forEach(i -> segments[i] = Secrets.MASK);
    return String.join("/", segments);
  }

  private static int[] signedDirectories(String url) {
    String masked = Secrets.redact(Scope.baseOf(url));
    if (!masked.contains(Secrets.MASK)) {
      return new int[0];
    }
    String[] segments = masked.split("/", -1);
    return IntStream.range(FIRST_DIRECTORY, segments.length - 1)
        .filter(i -> PART_OF_SIGNATURE.matcher(segments[i]).matches())
        .toArray();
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
        .filter(name -> !isDirectory(name))
        .map(name -> name.equals(NAMELESS) ? Secrets.MASK : name + "=" + Secrets.MASK)
        .collect(joining("&"));
  }
}
