package io.squidpilot.service.internal.commands;

import static java.util.Objects.requireNonNull;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.url.Rule;
import io.squidpilot.engine.url.Spellings;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.admin.Choice;
import io.squidpilot.service.admin.RuleText;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Flag;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.squid.ObjectName;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** The stored objects of a {@link Choice}. Vary markers are not objects to an operator. */
final class Selection {
  private static final int MAX_URLS = 10_000;

  private final Scheduler scheduler;
  private final Catalog catalog;
  private final List<Rule> rules;
  private final List<String> unknownUrls = new ArrayList<>();
  private final IntList offDisk = new IntArrayList();

  /** Null if every id is a candidate. */
  private final @Nullable IntList candidates;

  Selection(Choice choice, ObjectTracker objects, int workers, Scheduler scheduler) {
    if (choice.urls().size() > MAX_URLS) {
      throw new BadInputException("more than 10,000 URLs. Give fewer at a time, or use a pattern.");
    }
    this.catalog = objects.catalog();
    this.scheduler = scheduler;
    this.rules = choice.filters().stream().map(RuleText::toRule).toList();
    this.candidates = choice.urls().isEmpty() ? null : lookUp(choice.urls(), objects, workers);
  }

  /** The number of candidates. Objects come and go, so each is {@link #test}ed in its turn. */
  int size() {
    return candidates == null ? catalog.idCount() : candidates.size();
  }

  int idAt(int index) {
    return candidates == null ? index : candidates.getInt(index);
  }

  boolean test(int id) {
    ObjectName name = nameIfStored(catalog, id);
    return name != null && matches(id, name);
  }

  /** Visits the chosen objects that Squid may hold in memory only. */
  CompletableFuture<Void> forEachInMemory(IntConsumer visitor) {
    IntList ids = candidates == null ? null : offDisk;
    return scheduler.forEach(
        ids == null ? catalog.idCount() : ids.size(),
        index -> {
          int id = ids == null ? index : ids.getInt(index);
          if (catalog.mayBeInMemory(id) && matches(id, requireNonNull(catalog.name(id)))) {
            visitor.accept(id);
          }
        });
  }

  private boolean matches(int id, ObjectName name) {
    return rules.stream().allMatch(rule -> name.matches(rule, catalog.bodyBytes(id)));
  }

  /** Visits the chosen objects, a slice at a time. */
  CompletableFuture<Void> forEach(IntConsumer visitor) {
    return scheduler.forEach(
        size(),
        index -> {
          if (test(idAt(index))) {
            visitor.accept(idAt(index));
          }
        });
  }

  /** Each spelling of the URLs of which the catalog has nothing on disk. */
  List<String> unknownUrls() {
    return unknownUrls;
  }

  static @Nullable ObjectName nameIfStored(Catalog catalog, int id) {
    return catalog.isOnDisk(id) && !catalog.is(id, Flag.MARKER) ? catalog.name(id) : null;
  }

  private IntList lookUp(List<String> urls, ObjectTracker objects, int workers) {
    IntList ids = new IntArrayList();
    for (String url : urls.stream().map(Urls::normalize).distinct().toList()) {
      int before = ids.size();
      objects.objectsOf(url, workers).forEach(id -> (catalog.isOnDisk(id) ? ids : offDisk).add(id));
      if (ids.size() == before) {
        unknownUrls.addAll(Spellings.of(url));
      }
    }
    // Several URLs may lead to one object.
    return IntArrayList.toList(ids.intStream().distinct());
  }
}
