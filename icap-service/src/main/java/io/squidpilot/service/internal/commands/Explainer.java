package io.squidpilot.service.internal.commands;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.url.Rule;
import io.squidpilot.engine.url.Secrets;
import io.squidpilot.engine.url.Spellings;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.admin.Explanation;
import io.squidpilot.service.admin.Listed;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.catalog.Flag;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.State;
import io.squidpilot.service.internal.gateway.SquidGateway;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.squid.AccessLogLine;
import io.squidpilot.service.internal.squid.ObjectName;
import io.squidpilot.service.internal.squid.SquidRequests;
import it.unimi.dsi.fastutil.ints.IntList;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Says why a URL is stored or not. */
public final class Explainer {
  private static final int MAX_OBJECTS = 100;
  private static final String IN_MEMORY =
      "Stored, but only in memory as far as the logs tell, so the policy does not rank it.";

  /** The place in the order of eviction is estimated from about this many objects. */
  private static final int RANK_SAMPLE = 2000;

  private final ObjectTracker objects;
  private final Function<String, List<Explanation.Prediction>> predictions;
  private final SquidGateway gateway;
  private final LiveConfig config;
  private final Scheduler scheduler;
  private final Catalog catalog;

  public Explainer(
      ObjectTracker objects,
      Function<String, List<Explanation.Prediction>> predictions,
      SquidGateway gateway,
      LiveConfig config,
      Scheduler scheduler) {
    this.objects = objects;

    this.predictions = predictions;
    this.gateway = gateway;
    this.config = config;
    this.scheduler = scheduler;
    this.catalog = objects.catalog();
  }

  static Listed describe(ObjectTracker objects, int id) {
    Catalog catalog = objects.catalog();
    Cache cache = objects.ranking().cache();
    ObjectName name = requireNonNullElse(catalog.name(id), new ObjectName("", "", ""));
    return new Listed(
        Urls.toTyped(name.shownUrl()),
        name.shownMark(),
        name.contentType(),
        Choices.nameOf(catalog.state(id)),
        catalog.bytes(id),
        catalog.hits(id),
        catalog.misses(id),
        cache.holds(id) ? cache.policy().rank(id) : null,
        catalog.changedAt(id),
        catalog.requestedAt(id));
  }

  /** Why even a stored copy cannot answer by itself, or {@link Cause#NONE}. */
  private static Cause handicapOf(Catalog catalog, int id) {
    ObjectName name = catalog.name(id);
    if (name != null && name.varyMark().equals("*")) {
      return Cause.VARY_STAR;
    }
    return catalog.is(id, Flag.STALE) && catalog.hits(id) == 0 ? Cause.STALE_AT_ONCE : Cause.NONE;
  }

  /** Why an object has missed more than once. */
  static Cause causeOfMisses(ObjectTracker objects, int id) {
    Catalog catalog = objects.catalog();
    ObjectName name = requireNonNull(catalog.name(id));
    Cause cause =
        handicapOf(catalog, id) == Cause.NONE ? catalog.missCause(id) : handicapOf(catalog, id);
    cause = cause == Cause.NONE && !catalog.isOnDisk(id) ? catalog.cause(id) : cause;
    if (cause != Cause.NONE && cause != Cause.NOT_STORED) {
      return cause;
    }
    return !AccessLogLine.canName(name) && objects.hasSeveralVariants(id, name)
        ? Cause.VARIES
        : Cause.NOT_STORED;
  }

  public CompletableFuture<Explanation> explain(String typed) {
    String url = Urls.normalize(typed);
    IntList ids = objects.objectsOf(url, config.workers());
    if (!ids.isEmpty()) {
      return explain(url, ids);
    }
    List<String> spellings = Spellings.of(url);
    // Absent variants are filed under keys that the URL alone does not give.
    return scheduler
        .forEach(
            catalog.idCount(),
            id -> {
              if (ids.size() < MAX_OBJECTS
                  && catalog.isNamed(id, spellings)
                  && !catalog.is(id, Flag.MARKER)) {
                ids.add(id);
              }
            })
        .thenCompose(done -> explain(url, ids));
  }

  /** Only Squid knows what it has in memory. It is asked only about what clients have requested. */
  private CompletableFuture<Explanation> explain(String url, IntList ids) {
    ObjectName name =
        ids.intStream().anyMatch(catalog::isOnDisk)
            ? null
            : ids.intStream()
                .filter(catalog::mayBeInMemory)
                .mapToObj(catalog::name)
                .findFirst()
                .orElse(null);
    CompletableFuture<Boolean> inMemory = new CompletableFuture<>();
    if (name != null && SquidRequests.canProbe(name)) {
      gateway.probe(
          0, name, reply -> inMemory.complete(reply.outcome() == SquidGateway.Outcome.FOUND));
    } else {
      inMemory.complete(false);
    }
    return inMemory.thenApply(held -> explain(url, ids, held));
  }

  private Explanation explain(String url, IntList ids, boolean inMemory) {
    boolean stored = ids.intStream().anyMatch(catalog::isOnDisk);
    int[] shown =
        ids.intStream()
            .filter(id -> catalog.state(id) != State.UNUSED && catalog.isOnDisk(id) == stored)
            .limit(MAX_OBJECTS)
            .toArray();
    return new Explanation(
        Urls.toTyped(Secrets.redact(url)),
        stored || inMemory,
        stored ? whyStored(shown) : inMemory ? IN_MEMORY : whyAbsent(url, shown),
        Arrays.stream(shown).mapToObj(this::detail).toList(),
        predictions.apply(url));
  }

  private Explanation.Detail detail(int id) {
    Cache cache = objects.ranking().cache();
    boolean ranked = cache.holds(id);
    return new Explanation.Detail(
        describe(objects, id),
        ranked ? cache.policy().explain(id) : List.of(),
        ranked ? bytesAhead(cache, id) : null);
  }

  private long bytesAhead(Cache cache, int id) {
    double rank = cache.policy().rank(id);
    long ahead = 0;
    long sampled = 0;
    for (int other = 0; other < catalog.idCount(); other += 1 + catalog.idCount() / RANK_SAMPLE) {
      if (cache.holds(other)) {
        sampled += cache.size(other);
        ahead += other != id && cache.policy().rank(other) < rank ? cache.size(other) : 0;
      }
    }
    return Math.round(cache.usedBytes() * (double) ahead / Math.max(1, sampled));
  }

  private String whyStored(int[] ids) {
    int id = ids[0];
    if (ids.length > 1) {
      return "Stored in %d variants: %s.".formatted(ids.length, Cause.VARIES.explanation());
    }
    if (catalog.missCause(id) == Cause.RELOADED
        && catalog.misses(id) > 1
        && catalog.state(id) == State.RANKED) {
      return "Stored %s, when %s.".formatted(ago(id), Cause.RELOADED.explanation());
    }
    Cause handicap = handicapOf(catalog, id);
    if (handicap != Cause.NONE) {
      return "Stored "
          + ago(id)
          + ", but each request goes to the origin, as "
          + handicap.explanation()
          + ".";
    }
    return "Stored "
        + ago(id)
        + switch (catalog.state(id)) {
          case PINNED -> ", and pinned.";
          case PREFETCHED -> " by a prefetch; no client has asked for it yet.";
          case DOOMED -> "; it leaves as soon as its directory needs room.";
          case SPARED ->
              "; it would have been evicted, but its origin is down or a client is reading it in"
                  + " ranges.";
          case UNWANTED, PURGING -> "; it is being purged.";
          case UNREACHABLE ->
              "; no PURGE can name it or Squid refuses that, so it is left to Squid.";
          default -> ".";
        };
  }

  private String whyAbsent(String url, int[] ids) {
    OptionalInt latest =
        Arrays.stream(ids).boxed().max(Comparator.comparingLong(catalog::changedAt)).stream()
            .mapToInt(id -> id)
            .findAny();
    ObjectName name = latest.isEmpty() ? null : catalog.name(latest.getAsInt());
    Rule exception =
        objects
            .rules()
            .exceptionFor(
                requireNonNullElse(name, new ObjectName(url, "", "")).withClientUrl(url),
                latest.isEmpty() ? -1 : catalog.bodyBytes(latest.getAsInt()));
    if (exception != null) {
      return "Not stored: it matches the exception \"" + exception + "\".";
    }
    if (latest.isEmpty()) {
      return "Not stored: no GET request for it is remembered. HTTPS that Squid only tunnels is"
          + " never seen.";
    }
    int id = latest.getAsInt();
    return catalog.cause(id) == Cause.NONE
        ? "Not stored: " + Cause.NOT_STORED.explanation() + "."
        : "Not stored: " + catalog.cause(id).explanation() + " (" + ago(id) + ").";
  }

  private String ago(int id) {
    return Units.duration(
            Duration.ofSeconds(Math.max(0, scheduler.seconds() - catalog.changedAt(id))))
        + " ago";
  }
}
