package io.squidpilot.service.internal.web;

import io.squidpilot.engine.cache.Policy;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.admin.Activity;
import io.squidpilot.service.admin.Explanation;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.admin.Usage;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.commands.Explainer;
import io.squidpilot.service.internal.commands.Inspector;
import io.squidpilot.service.internal.evict.Evictor;
import io.squidpilot.service.internal.runtime.Scheduler;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The data behind the dashboard. No URL leaves here with its query, which may hold a secret. */
public final class Dashboard {
  /** How often to call {@link #recordHistory}. */
  public static final long HISTORY_MILLIS = 1000 * Timeline.FIRST_STEP_SECONDS;

  private static final int HOSTS = 10;
  private static final int EVICTIONS = 10;

  /** Summing the hosts takes a pass over the catalog, so a large one is summed less often. */
  private static final int OBJECTS_PER_SECOND_OF_REUSE = 10_000;

  private static final int MAX_SEARCHES = 2;

  record Overview(
      long now, Status status, List<Timeline.Point> timeline, List<Activity.Evicted> evictions) {}

  record Why(
      String url,
      boolean stored,
      String summary,
      List<Variant> variants,
      List<Explanation.Prediction> predictions) {}

  /** An object without the headers that it varies on, among which may be a cookie. */
  record Variant(
      long bytes, int hits, int misses, @Nullable Long bytesAhead, List<Policy.Term> terms) {}

  private final Supplier<Status> status;
  private final Inspector inspector;
  private final Explainer explainer;
  private final Evictor evictor;
  private final Catalog catalog;
  private final Scheduler scheduler;
  private final Timeline timeline = new Timeline();
  private CompletableFuture<List<Usage>> hosts = CompletableFuture.completedFuture(List.of());
  private long hostsGoodUntil;
  private int searches;

  public Dashboard(
      Supplier<Status> status,
      Inspector inspector,
      Explainer explainer,
      Evictor evictor,
      Catalog catalog,
      Scheduler scheduler) {
    this.status = status;
    this.inspector = inspector;
    this.explainer = explainer;
    this.evictor = evictor;
    this.catalog = catalog;
    this.scheduler = scheduler;
  }

  public void recordHistory() {
    timeline.record(scheduler.seconds(), status);
  }

  Overview overview() {
    return new Overview(
        scheduler.seconds(),
        status.get(),
        timeline.points(),
        evictor.recent().stream()
            .limit(EVICTIONS)
            .map(e -> new Activity.Evicted(shown(e.url()), e.bytes(), e.hits(), e.at()))
            .toList());
  }

  CompletableFuture<List<Usage>> hosts() {
    if (hosts.isDone() && scheduler.seconds() >= hostsGoodUntil) {
      hostsGoodUntil = scheduler.seconds() + 1 + catalog.idCount() / OBJECTS_PER_SECOND_OF_REUSE;
      hosts = inspector.usage(new Usage.Query(Usage.Grouping.HOST, HOSTS));
    }
    return hosts;
  }

  CompletableFuture<Why> why(String url) {
    if (searches == MAX_SEARCHES) {
      throw new BadInputException("other searches are under way. Try again in a moment.");
    }
    CompletableFuture<Explanation> search = explainer.explain(url);
    searches++;
    return search.whenComplete((found, failure) -> searches--).thenApply(Dashboard::shown);
  }

  private static Why shown(Explanation why) {
    return new Why(
        Printable.escape(Urls.withoutQuery(why.url())),
        why.stored(),
        Printable.escape(why.summary()),
        why.objects().stream()
            .map(
                d ->
                    new Variant(
                        d.object().bytes(),
                        d.object().hits(),
                        d.object().misses(),
                        d.bytesAhead(),
                        d.terms()))
            .toList(),
        why.predictions().stream()
            .map(next -> new Explanation.Prediction(shown(next.url()), next.probability()))
            .toList());
  }

  /** For a URL that still has one byte in each char. */
  private static String shown(String url) {
    return Printable.escape(Urls.toTyped(Urls.withoutQuery(url)));
  }
}
