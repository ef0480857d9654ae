package io.squidpilot.service.internal.steer;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.catalog.ActiveRules;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.catalog.Flag;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.Ranking;
import io.squidpilot.service.internal.icap.Exchange;
import io.squidpilot.service.internal.squid.AccessLogLine;
import io.squidpilot.service.internal.squid.Digits;
import io.squidpilot.service.internal.squid.HookupProtocol;
import io.squidpilot.service.internal.squid.ObjectName;
import io.squidpilot.service.internal.squid.Percent;
import io.squidpilot.service.internal.squid.StoreKeys;
import io.squidpilot.service.internal.squid.VaryMarks;
import java.util.function.Predicate;

/** Decides, over ICAP, whether Squid may store a reply. */
public final class Admission {

  private final StoreKeys keys = new StoreKeys();
  private final Context context;
  private final ObjectTracker holdings;
  private final Catalog catalog;
  private final SizeEstimator sizes;
  private final SpaceReservations downloads;
  private final Evictor evictor;

  /** ICAP does not name the client. The latest one stands in, as a policy knows nothing of "". */
  private String latestClient = "";

  /** Whether a refresh_pattern has been seen to give a lifetime to a reply that had none. */
  private boolean keepsStaleReplies;

  private Predicate<Exchange> ownFetches = exchange -> false;

  Admission(Context context, SizeEstimator sizes, SpaceReservations downloads, Evictor evictor) {
    this.context = context;
    this.holdings = context.holdings();
    this.catalog = context.catalog();
    this.sizes = sizes;
    this.downloads = downloads;
    this.evictor = evictor;
  }

  /** Says which replies answer our own fetches. The policy has no say in those. */
  public void setOwnFetches(Predicate<Exchange> isOwn) {
    ownFetches = isOwn;
  }

  void onDemand(ClientRequest demand) {
    latestClient = demand.line().client();
    keepsStaleReplies |= demand.line().isHit() && catalog.is(demand.request().id, Flag.STALE);
  }

  /** Whether to keep a reply out of the cache. */
  public boolean vetoes(Exchange exchange) {
    if (!exchange.request().method().equals(HttpMethod.GET)
        || exchange.request().uri().length() > Urls.MAX_LENGTH) {
      return false;
    }
    String uri = exchange.request().uri();
    if (uri.endsWith(HookupProtocol.VETO_PROBE)) {
      return !context.isObserving();
    }
    return !uri.endsWith(HookupProtocol.STORE_PROBE) && decide(exchange);
  }

  private boolean decide(Exchange exchange) {
    String meta = exchange.icapHeaders().get(HookupProtocol.META_HEADER, "1 -");
    int space = meta.indexOf(' ');
    int worker = context.workerOf(Digits.parse(meta, 0, space < 0 ? meta.length() : space));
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
    int id = holdings.track(keys.of(worker, false, url, loggedMark));
    Cause cause = judge(id, worker, name, exchange);
    boolean veto = !context.isObserving() && (cause == Cause.EXCEPTED || cause == Cause.REFUSED);
    catalog.set(id, Flag.MISS_LOGGED, false);
    catalog.set(id, Flag.JUDGED, true);
    catalog.set(id, Flag.VETOED, veto);
    catalog.set(id, Flag.STALE, cause == Cause.STALE_AT_ONCE);
    if (cause != Cause.NONE && !catalog.isOnDisk(id)) {
      catalog.setCause(id, cause, context.seconds());
    }
    if (veto) {
      context.health().count(Counter.VETOES);
      context.health().add(Counter.VETOED_BYTES, Math.max(0, length));
    } else {
      int exact =
          loggedMark.equals(name.varyMark())
              ? id
              : holdings.track(keys.of(worker, false, url, name.varyMark()));
      expect(exact, worker, name, cause == Cause.NONE && !sizes.isTooLarge(length) ? length : -1);
    }
    return veto;
  }

  private Cause judge(int id, int worker, ObjectName name, Exchange exchange) {
    long length = exchange.contentLength();
    ActiveRules terms = holdings.terms();
    if (terms.exceptionFor(name, length) != null
        || terms.exceptions().match(exchange.request().uri(), name.contentType(), length) != null) {
      return Cause.EXCEPTED;
    }
    Cause obstacle = Cacheability.of(exchange);
    if (obstacle == Cause.STALE_AT_ONCE && keepsStaleReplies) {
      obstacle = Cause.NONE;
    }
    // A veto would also drop the copy that Squid has, and so lose a place that was earned.
    if (obstacle != Cause.NONE
        || catalog.isOnDisk(id)
        || terms.isPinned(name, length)
        || ownFetches.test(exchange)) {
      return obstacle;
    }
    long size =
        length >= 0
            ? sizes.onDisk(Disk.numberOf(worker, 0), name.url().length(), length)
            : catalog.bytes(id);
    Ranking ranking = holdings.ranking();
    boolean admitted =
        size == 0
            || ranking
                .cache()
                .admits(ranking.describe(id, name, size, latestClient, context.clock().millis()));
    return admitted ? Cause.NONE : Cause.REFUSED;
  }

  /** Notes the exact name, which the store log will not tell, and makes room for a large body. */
  private void expect(int id, int worker, ObjectName name, long length) {
    holdings.name(id, name);
    // One download waits for the next tick: if it lands first, it competes for its room on merit.
    if (length > 0
        && !catalog.isOnDisk(id)
        && downloads.announce(catalog.key(id), worker, length)) {
      evictor.steer();
    }
  }
}
