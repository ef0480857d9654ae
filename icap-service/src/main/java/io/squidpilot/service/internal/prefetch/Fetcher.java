package io.squidpilot.service.internal.prefetch;

import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.runtime.TokenBucket;
import io.squidpilot.service.internal.squid.Percent;
import io.squidpilot.service.internal.steer.Context;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** Runs fetches in order of priority, within the limits on concurrency, bandwidth and host rate. */
final class Fetcher {
  private static final int MAX_QUEUED = 512;
  private static final int MAX_HOSTS = 2 * MAX_QUEUED;

  private record Queued(Fetch fetch, int site) {}

  private final Context context;

  private final TokenBucket bandwidth = new TokenBucket();
  private final Int2ObjectLinkedOpenHashMap<TokenBucket> hosts =
      new Int2ObjectLinkedOpenHashMap<>();
  private final List<Queued> queue = new ArrayList<>();
  private final List<Transfer> running = new ArrayList<>();

  Fetcher(Context context) {
    this.context = context;
  }

  /** Whether a URL fits a request line, names no user, and is not one of Squid's own pages. */
  static boolean canFetch(String url) {
    int host =
        url.startsWith("http://")
            ? "http://".length()
            : url.startsWith("https://") ? "https://".length() : -1;
    String authority = Urls.authority(url);
    return host > 0
        && !authority.isEmpty()
        && url.startsWith(authority + "/", host)
        && url.length() <= Urls.MAX_LENGTH
        && url.chars().allMatch(c -> c > ' ' && c != 0x7F && c <= 0xFF)
        && !Percent.decode(url).contains("/squid-internal-");
  }

  static int siteOf(String url) {
    return Urls.host(url).hashCode();
  }

  int queued() {
    return queue.size();
  }

  int underWay() {
    return running.size();
  }

  boolean isFull() {
    return queue.size() >= MAX_QUEUED;
  }

  /** Queues a fetch behind those of at least its priority. The queue must not be full. */
  void add(Fetch fetch) {
    int place = queue.size();
    while (place > 0 && queue.get(place - 1).fetch.priority() < fetch.priority()) {
      place--;
    }
    queue.add(place, new Queued(fetch, siteOf(fetch.target().url())));
  }

  /** Starts what the limits allow. */
  void pump() {
    for (Iterator<Queued> waiting = queue.iterator();
        waiting.hasNext()
            && running.size() < context.get(Settings.PREFETCH_CONCURRENCY)
            && hasBandwidth(); ) {
      Queued next = waiting.next();
      TokenBucket host = bucketOf(next.site);
      if (host.hasCredit(context.get(Settings.PREFETCH_HOST_RATE), context.clock().millis())) {
        waiting.remove();
        if (next.fetch.isWanted() && next.fetch.begin()) {
          host.spend(1);
          start(next.fetch);
        }
      }
    }
  }

  /** Call several times a second. */
  void tick() {
    queue.removeIf(waiting -> !waiting.fetch.isWanted());

    running.forEach(Transfer::tend);
    pump();
  }

  private void start(Fetch fetch) {
    Transfer transfer = new Transfer(context, fetch, bytes -> bandwidth.spend((double) bytes));
    running.add(transfer);
    transfer.start(
        result -> {
          running.remove(transfer);
          if (fetch.isWanted()) {
            fetch.end(result);
          }
          pump();
        });
  }

  /** Bytes are paid for afterwards, by waiting before the next fetch. */
  private boolean hasBandwidth() {
    double perSecond =
        LoadMonitor.linkBytesPerSecond(context) * context.get(Settings.PREFETCH_LINK_SHARE) / 100;
    return bandwidth.hasCredit(perSecond, context.clock().millis());
  }

  private TokenBucket bucketOf(int site) {
    TokenBucket bucket = hosts.getAndMoveToLast(site);
    if (bucket == null) {
      bucket = new TokenBucket();
      hosts.put(site, bucket);
      if (hosts.size() > MAX_HOSTS) {
        hosts.removeFirst();
      }
    }
    return bucket;
  }
}
