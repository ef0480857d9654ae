package io.squidpilot.service.internal.catalog;

/** Why an object is not stored. Ordinals are stored: only append. */
public enum Cause {
  NONE("it had not been requested before"),
  EVICTED("the policy evicted it"),
  REMOVED_BY_SQUID("Squid evicted it"),
  PURGED("an operator purged it"),
  REFUSED("the policy refused it as not worth its space"),
  EXCEPTED("it matches the exception table"),
  NO_STORE("the reply's Cache-Control says no-store"),
  PRIVATE("its Cache-Control says private"),
  AUTHORIZED("it was requested with authorisation, and the reply is not public"),
  VARY_STAR("the reply says Vary: *"),
  STALE_AT_ONCE("it is stale at once: the reply has neither a lifetime nor a validator"),
  TOO_LARGE("it is larger than anything Squid stores; see maximum_object_size"),
  DISK_FULL("no cache_dir had room for it"),
  PARTIAL("only ranges of it were requested; see range_offset_limit"),
  CHANGED("it had expired, and its origin sent it anew"),
  NOT_STORED(
      "Squid did not keep it, and the cause is not known; see its cache, store_miss and"
          + " refresh_pattern lines"),
  VANISHED("it was no longer on Squid's disk"),
  RELOADED("the client forced a reload"),
  CLIENT_NO_STORE("the client's request said no-store"),
  VARIES("the reply varies on a request header, and each new value of it is a miss"),
  ABORTED("the download was aborted, by the client or the origin; see quick_abort_min"),
  REDIRECT("the answer is a temporary redirect, which Squid stores only if it has a lifetime"),
  ERROR("the answer is an error, or has another status that Squid does not store"),
  NOT_MODIFIED("the client had its own copy, so the origin sent no body"),
  FROM_PEER(
      "it came from a cache_peer and Squid did not keep it, as happens with the option proxy-only"),
  REPLACED("Squid fetched it again: its copy had expired, or several clients asked at once"),
  INVALIDATED("a client's POST, PUT, DELETE or PURGE removed it"),
  MEMORY_ONLY("Squid kept it only in memory; see minimum_object_size and the cache_dir's min-size"),
  DISPLACED("another object took its place in the rock store's index");

  private final String explanation;

  Cause(String explanation) {
    this.explanation = explanation;
  }

  /** A clause that completes "It is not stored because". */
  public String explanation() {
    return explanation;
  }

  /** Whether no policy and no amount of disk would have made the request a hit. */
  public boolean isUncacheable() {
    return switch (this) {
      case NO_STORE,
          PRIVATE,
          AUTHORIZED,
          VARY_STAR,
          STALE_AT_ONCE,
          TOO_LARGE,
          PARTIAL,
          NOT_STORED,
          CLIENT_NO_STORE,
          ABORTED,
          REDIRECT,
          ERROR,
          NOT_MODIFIED,
          FROM_PEER ->
          true;
      default -> false;
    };
  }

  /** Whether a larger disk would have kept the object. */
  public boolean isLackOfRoom() {
    return this == EVICTED || this == REMOVED_BY_SQUID || this == REFUSED || this == DISK_FULL;
  }
}
