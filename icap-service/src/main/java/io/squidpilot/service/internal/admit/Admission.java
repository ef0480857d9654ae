package io.squidpilot.service.internal.admit;

import static java.util.Objects.requireNonNullElse;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.squidpilot.engine.state.IdList;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.catalog.Flag;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.Ranking;
import io.squidpilot.service.internal.catalog.State;
import io.squidpilot.service.internal.disk.Disk;
import io.squidpilot.service.internal.disk.SizeEstimator;
import io.squidpilot.service.internal.disk.SpaceReservations;
import io.squidpilot.service.internal.disk.SquidPoller;
import io.squidpilot.service.internal.events.ClientRequest;
import io.squidpilot.service.internal.events.Exchange;
import io.squidpilot.service.internal.events.OwnFetch;
import io.squidpilot.service.internal.events.RequestObserver;
import io.squidpilot.service.internal.evict.Evictor;
import io.squidpilot.service.internal.rules.ActiveRules;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.squid.AccessLogLine;
import io.squidpilot.service.internal.squid.CacheDir;
import io.squidpilot.service.internal.squid.Digits;
import io.squidpilot.service.internal.squid.HookupProtocol;
import io.squidpilot.service.internal.squid.ObjectName;
import io.squidpilot.service.internal.squid.Percent;
import io.squidpilot.service.internal.squid.StoreKeys;
import io.squidpilot.service.internal.squid.VaryMarks;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides, over ICAP, whether Squid may store a reply. */
public final class Admission implements RequestObserver {
  private static final Logger LOG = LoggerFactory.getLogger(Admission.class);
  private static final int MIN_OBJECTS_IN_LEAKING_ROCK = 16;

  private final StoreKeys keys = new StoreKeys();
  private final ObjectTracker objects;
  private final SizeEstimator sizes;
  private final SpaceReservations reservations;
  private final Evictor evictor;
  private final SquidPoller squid;
  private final LiveConfig config;
  private final Scheduler scheduler;
  private final Health health;
  private final Catalog catalog;

  /** ICAP does not name the client. The latest one stands in, as a policy knows nothing of "". */
  private String latestClient = "";

  /** Whether a refresh_pattern has been seen to give a lifetime to a reply that had none. */
  private boolean keepsStaleReplies;

  /** Whether Squid has been seen to let clients share a download, which a veto would undo. */
  private boolean collapses;

  public Admission(
      ObjectTracker objects,
      SizeEstimator sizes,
      SpaceReservations reservations,
      Evictor evictor,
      SquidPoller squid,
      LiveConfig config,
      Scheduler scheduler,
      Health health) {
    this.objects = objects;
    this.sizes = sizes;
    this.reservations = reservations;
    this.evictor = evictor;
    this.squid = squid;
    this.config = config;
    this.scheduler = scheduler;
    this.health = health;
    this.catalog = objects.catalog();
  }

  @Override
  public void onRequest(ClientRequest request) {
    latestClient = request.line().client();
    collapses |= request.line().wasCollapsed() && !request.line().isComplete();
    keepsStaleReplies |= request.line().isHit() && catalog.is(request.described().id, Flag.STALE);
  }

  /** Whether to keep a reply out of the cache. */
  public boolean vetoes(Exchange exchange) {
    if (!exchange.request().method().equals(HttpMethod.GET)
        || exchange.request().uri().length() > Urls.MAX_LENGTH) {
      return false;
    }
    String uri = exchange.request().uri();
    if (uri.endsWith(HookupProtocol.VETO_PROBE)) {
      return !config.isObserving();
    }
    return !uri.endsWith(HookupProtocol.STORE_PROBE) && decide(exchange);
  }

  private boolean decide(Exchange exchange) {
    String meta = exchange.icapHeaders().get(HookupProtocol.META_HEADER, "1 -");
    int space = meta.indexOf(' ');
    int worker = config.workerOf(Digits.parse(meta, 0, space < 0 ? meta.length() : space));
    String url =
        space < 0 || meta.endsWith(" -")
            ? exchange.request().uri()
            : Percent.decode(meta.substring(space + 1));
    String vary = exchange.replyHeader(HttpHeaderNames.VARY);
    ObjectName name =
        new ObjectName(
            url,
            VaryMarks.of(vary, exchange::requestHeader),
            exchange.replyHeader(HttpHeaderNames.CONTENT_TYPE));
    long length = exchange.contentLength();

    // Requests are counted under the name that the feed can tell, which may be less exact.
    String loggedMark =
        VaryMarks.of(
            vary, header -> AccessLogLine.carries(header) ? exchange.requestHeader(header) : null);
    int id = objects.track(keys.of(worker, false, url, loggedMark));
    Cause cause = judge(id, worker, name, exchange);
    boolean veto = !config.isObserving() && (cause == Cause.EXCEPTED || cause == Cause.REFUSED);
    catalog.set(id, Flag.MISS_LOGGED, false);
    catalog.set(id, Flag.JUDGED, true);
    catalog.set(id, Flag.VETOED, veto);
    catalog.set(id, Flag.STALE, cause == Cause.STALE_AT_ONCE);
    if ((veto || cause.isUncacheable()) && !catalog.isOnDisk(id)) {
      catalog.setCause(id, cause, scheduler.seconds());
    }
    if (veto) {
      LOG.debug("Vetoed {}, as {}.", Urls.withoutQuery(url), cause.explanation());
      health.count(Counter.VETOES);
      health.add(Counter.VETOED_BYTES, Math.max(0, length));
    } else {
      int exact =
          loggedMark.equals(name.varyMark())
              ? id
              : objects.track(keys.of(worker, false, url, name.varyMark()));
      expect(exact, worker, name, cause == Cause.NONE && !sizes.isTooLarge(length) ? length : -1);
    }
    return veto;
  }

  private Cause judge(int id, int worker, ObjectName name, Exchange exchange) {
    long length = exchange.contentLength();
    ActiveRules rules = objects.rules();
    ObjectName asked = name.withClientUrl(exchange.request().uri());
    if (rules.exceptionFor(asked, length) != null) {
      return Cause.EXCEPTED;
    }
    Cause obstacle = Cacheability.of(exchange);
    if (obstacle == Cause.STALE_AT_ONCE && keepsStaleReplies) {
      obstacle = Cause.NONE;
    }
    // A veto would also drop the copy that Squid has, and so lose a place that was earned.
    if (obstacle != Cause.NONE
        || catalog.isOnDisk(id)
        || rules.isPinned(asked, length)
        || rules.isPinned(requireNonNullElse(catalog.name(id), name), length)
        || sharesDownload(exchange)
        || OwnFetch.markedBy(exchange.requestHeader(AccessLogLine.PREFETCH_HEADER)) != null) {
      return obstacle;
    }
    return admits(id, worker, name, length) ? Cause.NONE : Cause.REFUSED;
  }

  private boolean admits(int id, int worker, ObjectName name, long length) {
    Disk rock = squid.rock();
    if (rock != null && !rock.isSteerable()) {
      // Where we cannot evict, the policy does not know what is stored, and its refusals cost hits.
      return !wouldClog(rock.report(), length);
    }
    long size =
        length >= 0
            ? sizes.onDisk(Disk.numberOf(worker, 0), name.url().length(), length)
            : catalog.bytes(id);
    Ranking ranking = objects.ranking();
    boolean admitted =
        size == 0
            || ranking
                .cache()
                .admits(ranking.describe(id, name, size, latestClient, scheduler.millis()));
    return admitted && !displacesBetter(id, name);
  }

  /** Squid 5 keeps an object's slots from its first hit on, so a few large ones fill the store. */
  private boolean wouldClog(CacheDir rock, long length) {
    return !rock.isSteerableBy(squid.identity().version())
        && length > rock.capacity() / MIN_OBJECTS_IN_LEAKING_ROCK;
  }

  /** In a rock store, a new object replaces whatever has its place in the index. */
  private boolean displacesBetter(int id, ObjectName name) {
    Disk rock = squid.rock();
    if (rock == null) {
      return false;
    }
    int resident =
        catalog.findFile(
            rock.number(), rock.report().placeOf(keys.sumOf(name.url(), name.varyMark())));
    if (resident == IdList.NONE) {
      return false;
    }

    return catalog.state(resident) == State.PINNED
        || (catalog.state(resident) == State.RANKED
            && requestsFor(resident) > 2 * (requestsFor(id) + 1));
  }

  private long requestsFor(int id) {
    return (long) catalog.hits(id) + catalog.misses(id);
  }

  /**
   * Only the first hook-up asks about such replies. Each range or waiting client would fetch anew.
   */
  private boolean sharesDownload(Exchange exchange) {
    return collapses || exchange.request().headers().contains(HttpHeaderNames.RANGE);
  }

  /** Notes the exact name, which the store log will not tell, and makes room for a large body. */
  private void expect(int id, int worker, ObjectName name, long length) {
    objects.name(id, name);
    // One download waits for the next tick: if it lands first, it competes for its room on merit.
    if (length > 0
        && !catalog.isOnDisk(id)
        && reservations.announce(catalog.key(id), worker, length)) {
      evictor.steer();
    }
  }
}
