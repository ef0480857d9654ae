package io.squidpilot.engine.tune;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import io.squidpilot.engine.tune.Resource.Event;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** Sums over resources. */
final class Groups {
  private Groups() {}

  /** Keeps the order, so that the same traffic gives the same findings. */
  static <T, K> Map<K, List<T>> by(Stream<T> items, Function<T, K> key) {
    return items.collect(groupingBy(key, LinkedHashMap::new, toList()));
  }

  static long bytes(Collection<Resource> resources, Event event) {
    return resources.stream().mapToLong(each -> each.bytes(event)).sum();
  }

  static long count(Collection<Resource> resources, Event event) {
    return resources.stream().mapToLong(each -> each.count(event)).sum();
  }

  static long largest(Collection<Resource> resources) {
    return resources.stream().mapToLong(Resource::length).max().orElse(0);
  }

  /** What copies of one body cost beyond one download. */
  static long surplus(Collection<Resource> copies) {
    return Math.max(0, bytes(copies, Event.FETCH) - largest(copies));
  }

  /** The path below the site. */
  static String pathOf(Resource resource) {
    return resource.base().substring(Scope.siteOf(resource.url).length());
  }

  /** A resource's site and its path's narrowest shape. */
  static Scope narrowScopeOf(Resource resource) {
    return new Scope(List.of(Scope.siteOf(resource.url)), Shape.of(pathOf(resource)));
  }

  static Scope broadScopeOf(Resource resource) {
    return new Scope(List.of(Scope.siteOf(resource.url)), Shape.of(pathOf(resource)).broad());
  }
}
