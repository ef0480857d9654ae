package io.squidpilot.service.internal.commands;

import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.admin.Activity;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.internal.events.ClientRequest;
import io.squidpilot.service.internal.events.RequestObserver;
import io.squidpilot.service.internal.evict.Evictor;
import io.squidpilot.service.internal.runtime.Scheduler;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

/** Feeds {@code top}. It counts requests by URL only while someone is watching. */
public final class ActivityReporter implements RequestObserver {
  private static final long WINDOW_MILLIS = 5000;
  private static final long WATCHED_MILLIS = 61_000;
  private static final int MAX_URLS = 10_000;
  private static final int SHOWN = 32;

  private final Supplier<Status> status;
  private final Evictor evictor;
  private final Scheduler scheduler;
  private Map<String, Activity.Hot> current = new HashMap<>();
  private Map<String, Activity.Hot> previous = new HashMap<>();
  private long windowStart;
  private long watchedUntil;

  public ActivityReporter(Supplier<Status> status, Evictor evictor, Scheduler scheduler) {
    this.status = status;
    this.evictor = evictor;
    this.scheduler = scheduler;
  }

  @Override
  public void onRequest(ClientRequest request) {
    String url = request.name().url();
    if (request.line().timeMillis() < watchedUntil
        && (current.size() < MAX_URLS || current.containsKey(url))) {
      current.merge(
          url,
          new Activity.Hot(
              Urls.toTyped(request.name().withClientUrl(request.line().url()).shownUrl()),
              1,
              request.line().isHit() ? 1 : 0),
          ActivityReporter::sum);
    }
  }

  public Activity report() {
    long now = scheduler.millis();
    if (now > watchedUntil) {
      previous.clear();
      current.clear();
    }
    watchedUntil = now + WATCHED_MILLIS;
    Map<String, Activity.Hot> both = new HashMap<>(previous);
    current.forEach((url, hot) -> both.merge(url, hot, ActivityReporter::sum));
    if (now - windowStart >= WINDOW_MILLIS) {
      windowStart = now;
      previous = current;
      current = new HashMap<>();
    }
    return new Activity(
        now,
        status.get(),
        both.values().stream()
            .sorted(Comparator.comparingLong(Activity.Hot::requests).reversed())
            .limit(SHOWN)
            .toList(),
        evictor.recent().stream()
            .map(
                gone ->
                    new Activity.Evicted(
                        Urls.toTyped(gone.url()), gone.bytes(), gone.hits(), gone.at()))
            .toList());
  }

  private static Activity.Hot sum(Activity.Hot first, Activity.Hot second) {
    return new Activity.Hot(
        first.url(), first.requests() + second.requests(), first.hits() + second.hits());
  }
}
