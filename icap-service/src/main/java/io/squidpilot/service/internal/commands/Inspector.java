package io.squidpilot.service.internal.commands;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.admin.Listed;
import io.squidpilot.service.admin.Misses;
import io.squidpilot.service.admin.Usage;
import io.squidpilot.service.internal.admin.Answer;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Flag;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.squid.ObjectName;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.doubles.DoubleArrays;
import it.unimi.dsi.fastutil.doubles.DoubleList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Answers questions about the catalog, on the event loop and a slice at a time. */
public final class Inspector {
  /** The most rows of a sorted listing. */
  private static final int MAX_SORTED_ROWS = 10_000_000;

  private static final int MAX_SUMMARY_ROWS = 10_000;

  private final ObjectTracker objects;
  private final LiveConfig config;
  private final Scheduler scheduler;
  private final Catalog catalog;

  public Inspector(ObjectTracker objects, LiveConfig config, Scheduler scheduler) {
    this.objects = objects;
    this.config = config;
    this.scheduler = scheduler;
    this.catalog = objects.catalog();
  }

  /** The largest groups on disk. Takes one pass over the catalog. */
  public CompletableFuture<List<Usage>> usage(Usage.Query query) {
    checkLimit(query.limit(), MAX_SUMMARY_ROWS);
    Groups<Usage> groups =
        new Groups<>(
            (name, a, b) ->
                new Usage(
                    name, a.objects() + b.objects(), a.bytes() + b.bytes(), a.hits() + b.hits()));
    return scheduler
        .forEach(
            catalog.idCount(),
            id -> {
              if (catalog.isOnDisk(id)) {
                String group =
                    catalog.is(id, Flag.MARKER)
                        ? "(Vary markers)"
                        : groupOf(catalog.name(id), query.by());
                groups.add(group, new Usage(group, 1, catalog.bytes(id), catalog.hits(id)));
              }
            })
        .thenCompose(
            done -> scheduler.inBackground(() -> groups.largest(Usage::bytes, query.limit())));
  }

  private static String groupOf(@Nullable ObjectName name, Usage.Grouping by) {
    String group =
        name == null
            ? ""
            : by == Usage.Grouping.HOST
                ? Urls.host(name.shownUrl())
                : name.contentType().toLowerCase(Locale.ROOT);
    return group.isEmpty() ? "(unknown)" : group;
  }

  public CompletableFuture<Misses> misses(Misses.Query query) {
    checkLimit(query.limit(), MAX_SUMMARY_ROWS);
    MissTally tally = new MissTally(objects, query.limit());
    return scheduler
        .forEach(catalog.idCount(), tally::add)
        .thenCompose(done -> scheduler.inBackground(tally::result));
  }

  public CompletableFuture<Void> list(Listed.Query query, Answer<Listed> answer) {
    Selection selection = new Selection(query.choice(), objects, config.workers(), scheduler);
    Listed.Order order = query.order();
    checkLimit(query.limit(), Integer.MAX_VALUE);
    if (order == null) {
      return send(selection.size(), selection::idAt, selection, query.limit(), answer);
    }
    IntList ids = new IntArrayList();
    DoubleList keys = new DoubleArrayList();
    return selection
        .forEach(
            id -> {
              ids.add(id);
              keys.add(sortKey(id, order));
              if (ids.size() > MAX_SORTED_ROWS) {
                throw new BadInputException(
                    "over 10 million objects are too many to sort. Narrow them with --host or"
                        + " --match.");
              }
            })
        .thenCompose(done -> scheduler.inBackground(() -> ascending(keys.toDoubleArray())))
        .thenCompose(
            sorted ->
                send(sorted.length, i -> ids.getInt(sorted[i]), selection, query.limit(), answer));
  }

  /** Objects may leave while the listing goes on, so each is tested when its turn comes. */
  private CompletableFuture<Void> send(
      int count, IntUnaryOperator idAt, Selection selection, int limit, Answer<Listed> answer) {
    AtomicInteger left = new AtomicInteger(limit);
    return scheduler.forEach(
        count,
        i -> {
          int id = idAt.applyAsInt(i);
          if (left.get() > 0 && selection.test(id)) {
            left.decrementAndGet();
            answer.row(Explainer.describe(objects, id));
          }
        },
        answer::isReady);
  }

  private double sortKey(int id, Listed.Order order) {
    Cache cache = objects.ranking().cache();
    return switch (order) {
      case SIZE -> (double) -catalog.bytes(id);
      case HITS -> -catalog.hits(id);
      case AGE -> (double) catalog.changedAt(id);
      case RANK ->
          cache.holds(id)
              ? cache.policy().rank(id)
              : catalog.state(id).isLeaving() ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    };
  }

  private static int[] ascending(double[] keys) {
    int[] order = IntStream.range(0, keys.length).toArray();
    DoubleArrays.radixSortIndirect(order, keys, true);
    return order;
  }

  private static void checkLimit(int limit, int most) {
    if (limit < 1 || limit > most) {
      throw new BadInputException("--limit must be from 1 to " + Units.count(most) + ".");
    }
  }
}
