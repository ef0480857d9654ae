package io.squidpilot.service.internal.web;

import io.squidpilot.engine.cache.Policy;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.admin.Activity;
import io.squidpilot.service.admin.Explanation;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.admin.Usage;
import io.squidpilot.service.internal.control.Inspector;
import io.squidpilot.service.internal.steer.Context;
import io.squidpilot.service.internal.steer.Pilot;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The data behind the dashboard. No URL leaves here with its query, which may hold a secret. */
final class Dashboard {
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

  private final Pilot pilot;
  private final Context context;
  private final Supplier<Status> status;
  private final Inspector inspector;
  private final Timeline timeline = new Timeline();
  private CompletableFuture<List<Usage>> hosts = CompletableFuture.completedFuture(List.of());
  private long hostsGoodUntil;
  private int searches;

  Dashboard(Pilot pilot, Supplier<Status> status, Inspector inspector) {
    this.pilot = pilot;
    this.context = pilot.context();
    this.status = status;
    this.inspector = inspector;
    pilot.every(
        1000 * Timeline.FIRST_STEP_SECONDS,
        "recording the dashboard's history",
        () -> timeline.record(context.seconds(), status));
  }

  Overview overview() {
    return new Overview(
        context.seconds(),
        status.get(),
        timeline.points(),
        pilot.evictor().recent().stream()
            .limit(EVICTIONS)
            .map(e -> new Activity.Evicted(shown(e.url()), e.bytes(), e.hits(), e.at()))
            .toList());
  }

  CompletableFuture<List<Usage>> hosts() {
    if (hosts.isDone() && context.seconds() >= hostsGoodUntil) {
      hostsGoodUntil =
          context.seconds() + 1 + context.catalog().idCount() / OBJECTS_PER_SECOND_OF_REUSE;
      hosts = inspector.usage(new Usage.Query(Usage.Grouping.HOST, HOSTS));
    }
    return hosts;
  }

  CompletableFuture<Why> why(String url) {
    if (searches == MAX_SEARCHES) {
      throw new BadInputException("other searches are under way. Try again in a moment.");
    }
    CompletableFuture<Explanation> search = inspector.explain(url);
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
