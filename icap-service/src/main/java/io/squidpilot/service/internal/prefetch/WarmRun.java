package io.squidpilot.service.internal.prefetch;

import static java.util.Objects.requireNonNull;

import io.squidpilot.engine.state.IdList;
import io.squidpilot.engine.url.Rule;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.admin.Warmed;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.admin.Answer;
import io.squidpilot.service.internal.admit.Cacheability;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.catalog.Flag;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.gateway.Fetch;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.squid.AccessLogLine;
import io.squidpilot.service.internal.squid.StoreKeys;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** Fetches one list of URLs through each of Squid's workers, and reports what was stored. */
final class WarmRun {
  /** How many URLs may be queued or running. */
  private static final int WINDOW = 64;

  /** How long Squid's logs get to show that a reply was stored. */
  private static final long CONFIRMATION_MILLIS = 3000;

  private static final int FAILURES_TO_GIVE_UP = 5;
  private static final int MAX_REDIRECTS = 5;

  private final StoreKeys keys = new StoreKeys();
  private final Warmed.Question question;
  private final String headers;
  private final Answer<Warmed> answer;
  private final ObjectTracker objects;
  private final Fetcher fetcher;
  private final LiveConfig config;
  private final Scheduler scheduler;
  private final Health health;
  private final Catalog catalog;
  private final CompletableFuture<Void> done = new CompletableFuture<>();
  private final List<Item> open = new ArrayList<>();
  private final Int2IntMap failuresInARow = new Int2IntOpenHashMap();
  private int started;

  WarmRun(
      Warmed.Question question,
      String headers,
      Answer<Warmed> answer,
      ObjectTracker objects,
      Fetcher fetcher,
      LiveConfig config,
      Scheduler scheduler,
      Health health) {
    this.question = question;
    this.headers = headers;
    this.answer = answer;
    this.objects = objects;
    this.fetcher = fetcher;
    this.config = config;
    this.scheduler = scheduler;
    this.health = health;
    this.catalog = objects.catalog();
  }

  CompletionStage<Void> done() {
    return done;
  }

  /** Reports what has ended and queues more. Returns whether there is more to do. */
  boolean advance() {
    try {
      open.removeIf(Item::report);
      followRedirects();
      int workers = config.workers();
      int total = question.urls().size() * workers;
      while (answer.isReady() && started < total && open.size() < WINDOW && !fetcher.isFull()) {
        offer(question.urls().get(started / workers), started % workers);
        started++;
      }
      fetcher.pump();
      if (started == total && open.isEmpty()) {
        done.complete(null);
      }
    } catch (RuntimeException e) {
      done.completeExceptionally(e); // Usually the operator has pressed Ctrl-C.
    }
    return !done.isDone();
  }

  /** Takes note of a logged fetch, if it is one of this run's. */
  boolean claims(AccessLogLine line, long key) {
    int worker = config.workerOf(line.process());
    for (Item item : open) {
      if (item.logged == null
          && item.target.worker() == worker
          && item.target.url().equals(line.url())) {
        item.logged = line;
        item.key = key;
        return true;
      }
    }
    return false;
  }

  private void offer(String url, int worker) {
    String objection = objectionTo(url);
    if (!objection.isEmpty()) {
      answer.rowNow(new Warmed(url, Warmed.Outcome.SKIPPED, 0, objection));
      return;
    }
    int id = catalog.find(keys.of(worker, false, url, ""));
    if (catalog.isOnDisk(id) && !catalog.is(id, Flag.MARKER) && !catalog.state(id).isLeaving()) {
      answer.rowNow(new Warmed(url, Warmed.Outcome.HELD, 0, ""));
      return;
    }
    Item item = new Item(url, new Fetch(worker, url, headers, Long.MAX_VALUE), 0);
    open.add(item);
    fetcher.add(item);
  }

  private String objectionTo(String url) {
    if (!Fetcher.canFetch(url)) {
      return "only plain http and https URLs without a user name are fetched";
    }
    if (Urls.hasQuery(url) && !question.queries()) {
      return "it has a query; --queries allows that";
    }
    return exceptionTo(url);
  }

  private void followRedirects() {
    for (int i = 0; i < open.size() && !fetcher.isFull(); i++) {
      Item item = open.get(i);
      if (item.next != null) {
        Fetch next = new Fetch(item.target.worker(), item.next, headers, Long.MAX_VALUE);
        open.set(i, new Item(item.listed, next, item.redirects + 1));
        fetcher.add(open.get(i));
      }
    }
  }

  private String exceptionTo(String url) {
    Rule exception = objects.rules().exceptions().match(url, "", -1);
    return exception == null ? "" : "it matches the exception \"" + exception + "\"";
  }

  private final class Item implements FetchJob {
    private final String listed;
    private final Fetch target;
    private final int redirects;
    private final int site;
    private @Nullable String next;
    private Fetch.@Nullable Result result;
    private long endMillis;
    private @Nullable AccessLogLine logged;
    private long key;

    Item(String listed, Fetch target, int redirects) {
      this.listed = listed;
      this.target = target;
      this.redirects = redirects;
      this.site = Fetcher.siteOf(target.url());
    }

    @Override
    public Fetch target() {
      return target;
    }

    /** Behind every prediction. */
    @Override
    public double priority() {
      return 0;
    }

    @Override
    public boolean isWanted() {
      return !done.isDone();
    }

    @Override
    public boolean begin() {
      if (failuresInARow.get(site) >= FAILURES_TO_GIVE_UP) {
        result = new Fetch.Result(0, 0, "not tried, since its host keeps failing", false);
      }
      return result == null;
    }

    @Override
    public void end(Fetch.Result ended) {
      result = ended.location().isEmpty() ? ended : redirect(ended);
      endMillis = scheduler.millis();
      failuresInARow.put(site, ended.originFailed() ? failuresInARow.get(site) + 1 : 0);
    }

    /** Notes where to go next, or returns why not. The link is never shown, as it may be signed. */
    private Fetch.@Nullable Result redirect(Fetch.Result answer) {
      String url = Redirects.resolve(target.url(), answer.location());
      String objection;
      if (redirects == MAX_REDIRECTS) {
        objection = "it redirects more than " + MAX_REDIRECTS + " times";
      } else if (url == null) {
        objection = "it redirects to something other than a plain URL on another machine";
      } else {
        objection = exceptionTo(url);
      }
      next = objection.isEmpty() ? url : null;
      return objection.isEmpty() ? null : new Fetch.Result(answer.status(), 0, objection, false);
    }

    /** Sends the outcome and returns true, once it is known. */
    boolean report() {
      boolean overdue = scheduler.millis() - endMillis > CONFIRMATION_MILLIS;
      if (result == null || (logged == null && !overdue)) {
        return false;
      }
      int id = logged == null ? IdList.NONE : catalog.find(key);
      Cause cause =
          id == IdList.NONE || catalog.cause(id) == Cause.NONE
              ? Cause.NOT_STORED
              : catalog.cause(id);
      Cause shown = logged == null ? Cause.NONE : Cacheability.of(logged);
      if (!result.isComplete()) {
        return send(
            Warmed.Outcome.FAILED,
            result.fault() + (result.status() == 407 ? "; see --proxy-user" : ""));
      }
      if (logged != null && logged.isHit()) {
        return send(Warmed.Outcome.HELD, "");
      }
      if (catalog.isOnDisk(id)) {
        health.count(Counter.WARMED);
        health.add(Counter.WARMED_BYTES, result.bytes());
        return send(Warmed.Outcome.STORED, "");
      }
      return overdue
          && send(Warmed.Outcome.FAILED, (shown == Cause.NONE ? cause : shown).explanation());
    }

    private boolean send(Warmed.Outcome outcome, String reason) {
      answer.rowNow(new Warmed(listed, outcome, requireNonNull(result).bytes(), reason));
      return true;
    }
  }
}
