package io.squidpilot.service.internal.commands;

import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.url.Secrets;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.admin.Misses;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.State;
import io.squidpilot.service.internal.squid.ObjectName;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.Function;

/** Adds up the repeated misses in the catalog. */
final class MissTally {
  private static final String CHANGING_QUERY =
      "one path and length came under several queries, as signed links do; 'squidpilot tune' tests"
          + " whether the body is the same";
  private static final Comparator<Misses.Waste> BY_WASTE =
      Comparator.comparingLong(Misses.Waste::wastedBytes);

  /** A host's sum, with the waste of the one URL whose cause it bears. */
  private record Host(Misses.Waste total, long worstBytes) {}

  /** The URLs that differ only in their query, and whose bodies have one length. */
  private record Links(String path, long count, long bodyBytes) {
    long wastedBytes() {
      return (count - 1) * bodyBytes;
    }
  }

  private final ObjectTracker objects;
  private final Catalog catalog;
  private final int limit;
  private final Queue<Misses.Waste> worstUrls = new PriorityQueue<>(BY_WASTE);
  private final Groups<Host> hosts = new Groups<>(MissTally::sum);
  private final Groups<Links> links = new Groups<>(MissTally::sumLinks);

  MissTally(ObjectTracker objects, int limit) {
    this.objects = objects;
    this.catalog = objects.catalog();
    this.limit = limit;
  }

  void add(int id) {
    ObjectName name =
        catalog.state(id) == State.UNUSED || catalog.misses(id) == 0 ? null : catalog.name(id);
    if (name == null) {
      return;
    }
    if (Urls.hasQuery(name.url()) && catalog.bodyBytes(id) > 0 && !name.isMarker()) {
      String path = Urls.withoutQuery(name.url());
      links.add(
          path + " " + name.varyMark() + catalog.bodyBytes(id),
          new Links(path, 1, catalog.bodyBytes(id)));
    }
    if (catalog.misses(id) >= 2) {
      Cause cause = Explainer.causeOfMisses(objects, id);
      long wasted = (catalog.misses(id) - 1L) * catalog.bytes(id);
      add(
          new Misses.Waste(
              name.shownUrl(),
              catalog.misses(id),
              wasted,
              Choices.nameOf(cause),
              cause.explanation()));
    }
  }

  Misses result() {
    links.largest(Links::wastedBytes, Integer.MAX_VALUE).stream()
        .filter(same -> same.count > 1 && !same.path.isEmpty())
        .forEach(
            same ->
                add(
                    new Misses.Waste(
                        Secrets.redact(same.path),
                        same.count,
                        same.wastedBytes(),
                        "changing_query",
                        CHANGING_QUERY)));
    return new Misses(
        worstUrls.stream().sorted(BY_WASTE.reversed()).toList(),
        hosts.largest(host -> host.total().wastedBytes(), limit).stream()
            .map(Host::total)
            .toList());
  }

  private void add(Misses.Waste waste) {
    Function<String, Misses.Waste> named =
        text ->
            new Misses.Waste(
                text, waste.misses(), waste.wastedBytes(), waste.cause(), waste.explanation());
    worstUrls.add(named.apply(Urls.toTyped(waste.name())));
    if (worstUrls.size() > limit) {
      worstUrls.remove();
    }
    String host = Urls.host(waste.name());
    hosts.add(host, new Host(named.apply(host), waste.wastedBytes()));
  }

  /** Beyond its limit, {@link Groups} lumps paths together, and those are not reported. */
  private static Links sumLinks(String name, Links first, Links second) {
    return new Links(
        name.startsWith(first.path) ? first.path : "", first.count + second.count, first.bodyBytes);
  }

  private static Host sum(String name, Host first, Host second) {
    Host worse = first.worstBytes() >= second.worstBytes() ? first : second;
    return new Host(
        new Misses.Waste(
            name,
            first.total().misses() + second.total().misses(),
            first.total().wastedBytes() + second.total().wastedBytes(),
            worse.total().cause(),
            worse.total().explanation()),
        worse.worstBytes());
  }
}
