package io.squidpilot.service.internal.prefetch;

import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.gateway.SquidGateway;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.runtime.TokenBucket;
import io.squidpilot.service.internal.squid.Percent;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/** Runs fetches in order of priority, within the limits on concurrency, bandwidth and host rate. */
public final class Fetcher {
  private static final int MAX_QUEUED = 512;
  private static final int MAX_HOSTS = 2 * MAX_QUEUED;

  private record Queued(FetchJob fetch, int site) {}

  private final SquidGateway gateway;
  private final LiveConfig config;
  private final InstantSource clock;

  private final TokenBucket bandwidth = new TokenBucket();
  private final Int2ObjectLinkedOpenHashMap<TokenBucket> hosts =
      new Int2ObjectLinkedOpenHashMap<>();
  private final List<Queued> queue = new ArrayList<>();

  /** Each running fetch, with what abandons it. */
  private final Map<FetchJob, Runnable> running = new HashMap<>();

  public Fetcher(SquidGateway gateway, LiveConfig config, InstantSource clock) {
    this.gateway = gateway;
    this.config = config;
    this.clock = clock;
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
  void add(FetchJob fetch) {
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
            && running.size() < config.get(Settings.PREFETCH_CONCURRENCY)
            && hasBandwidth(); ) {
      Queued next = waiting.next();
      TokenBucket host = bucketOf(next.site);
      if (host.hasCredit(config.get(Settings.PREFETCH_HOST_RATE), clock.millis())) {
        waiting.remove();
        if (next.fetch.isWanted() && next.fetch.begin()) {
          host.spend(1);
          start(next.fetch);
        }
      }
    }
  }

  /** Call several times a second. */
  public void tick() {
    queue.removeIf(waiting -> !waiting.fetch.isWanted());

    running.forEach(
        (fetch, abandon) -> {
          if (!fetch.isWanted()) {
            abandon.run();
          }
        });
    pump();
  }

  private void start(FetchJob fetch) {
    Runnable abandon =
        gateway.fetch(
            fetch.target(),
            bytes -> bandwidth.spend((double) bytes),
            result -> {
              running.remove(fetch);
              if (fetch.isWanted()) {
                fetch.end(result);
              }
              pump();
            });
    running.put(fetch, abandon);
  }

  /** Bytes are paid for afterwards, by waiting before the next fetch. */
  private boolean hasBandwidth() {
    double perSecond =
        LoadMonitor.linkBytesPerSecond(config) * config.get(Settings.PREFETCH_LINK_SHARE) / 100;
    return bandwidth.hasCredit(perSecond, clock.millis());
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
