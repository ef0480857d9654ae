package io.squidpilot.service.internal.commands;

import io.squidpilot.engine.text.Choices;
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
  private static final Comparator<Misses.Waste> BY_WASTE =
      Comparator.comparingLong(Misses.Waste::wastedBytes);

  /** A host's sum, with the waste of the one URL whose cause it bears. */
  private record Host(Misses.Waste total, long worstBytes) {}

  private final ObjectTracker objects;
  private final Catalog catalog;
  private final int limit;
  private final Queue<Misses.Waste> worstUrls = new PriorityQueue<>(BY_WASTE);
  private final Groups<Host> hosts = new Groups<>(MissTally::sum);

  MissTally(ObjectTracker objects, int limit) {
    this.objects = objects;
    this.catalog = objects.catalog();
    this.limit = limit;
  }

  void add(int id) {
    ObjectName name =
        catalog.state(id) == State.UNUSED || catalog.misses(id) < 2 ? null : catalog.name(id);
    if (name == null) {
      return;
    }
    Cause cause = Explainer.causeOfMisses(objects, id);
    long wasted = (catalog.misses(id) - 1L) * catalog.bytes(id);
    Function<String, Misses.Waste> named =
        text ->
            new Misses.Waste(
                text, catalog.misses(id), wasted, Choices.nameOf(cause), cause.explanation());
    worstUrls.add(named.apply(Urls.toTyped(name.url())));
    if (worstUrls.size() > limit) {
      worstUrls.remove();
    }
    String host = Urls.host(name.url());
    hosts.add(host, new Host(named.apply(host), wasted));
  }

  Misses result() {
    return new Misses(
        worstUrls.stream().sorted(BY_WASTE.reversed()).toList(),
        hosts.largest(host -> host.total().wastedBytes(), limit).stream()
            .map(Host::total)
            .toList());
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
