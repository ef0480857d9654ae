package io.squidpilot.service.health;

/** Everything that is counted. Status shows each under its name, and so do the metrics. */
public enum Counter {
  REQUESTS("Client requests that Squid logged, tunnels excluded."),
  HITS("Requests that Squid answered from its cache."),
  SERVED_BYTES("Bytes sent to clients, tunnels excluded."),
  HIT_BYTES("Bytes sent to clients from the cache."),
  TUNNELS("CONNECT tunnels, which no cache can help."),
  STALE_HITS("Stale copies served because their origin was down."),
  FEED_LINES("Access log lines received."),
  STORE_LINES("Store log lines received."),
  ICAP_REQUESTS("ICAP requests received."),
  STORED("Objects that Squid wrote to disk."),
  STORED_BYTES("Bytes that Squid wrote to disk."),
  VETOES("Objects that the policy or the exception table kept out."),
  VETOED_BYTES("Bytes kept out, where the length was known."),
  EVICTIONS("Objects that the policy evicted."),
  EVICTED_BYTES("Bytes that the policy evicted."),
  PURGES("PURGE requests sent."),
  PREFETCHES("Prefetches started."),
  PREFETCHED_BYTES("Bytes that prefetches took from origins."),
  PREFETCH_HITS("Requests that were hits only because a prefetch had finished."),
  PREFETCH_HIT_BYTES("Prefetched bytes that served such a hit."),
  PREFETCHES_LATE("Prefetches that a client asked for before they had finished."),
  PREFETCHES_UNUSED("Prefetches that nobody asked for in time, or that were gone by then."),
  PREFETCH_FAILURES("Prefetches that brought no whole reply with status 200."),
  PREFETCHES_DROPPED("Predictions left out because the queue of fetches was full."),
  WARMED("Objects that the warm command had Squid store."),
  WARMED_BYTES("Bytes that the warm command had Squid store."),
  RESYNCS("Comparisons of the catalog with Squid's disk."),
  SQUID_REMOVALS("Objects that Squid evicted or replaced by itself."),
  SQUID_EVICTIONS("Objects that Squid removed by itself while at or above its low mark."),
  PINS_LOST("Pinned objects that Squid removed."),
  PINS_OVER_BUDGET("Objects left unpinned because the pin budget was spent."),
  STORE_FAILURES("Objects that Squid could not store, usually because its disk was full."),
  PURGES_REFUSED("PURGE requests that Squid refused or did not answer."),
  PURGES_NOT_FOUND("PURGE requests for objects that Squid did not hold."),
  PURGES_UNCONFIRMED("PURGE requests accepted without a release in the store log."),
  VETOES_IGNORED("Objects that Squid stored in spite of a veto."),
  MALFORMED_LINES("Log lines skipped as unreadable or too long."),
  ICAP_UNREADABLE("ICAP requests passed unjudged for odd or huge HTTP headers."),
  ICAP_BROKEN("ICAP connections closed for broken framing."),
  CONNECTIONS_REFUSED("Connections and datagrams from unknown peers or over the limit."),
  MANAGER_FAILURES("Failed requests to Squid's cache manager."),
  SAVE_FAILURES("Failed writes of the catalog."),
  COPY_FAILURES("Failed writes of the store log's copy, and lines dropped from it."),
  INTERNAL_ERRORS("Unexpected faults that were skipped. Each kind is logged once a minute.");

  private final String description;

  Counter(String description) {
    this.description = description;
  }

  public String description() {
    return description;
  }
}
