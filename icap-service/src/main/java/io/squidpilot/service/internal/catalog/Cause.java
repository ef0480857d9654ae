package io.squidpilot.service.internal.catalog;

/** Why an object is not stored. Ordinals are stored: only append. */
public enum Cause {
  NONE("it had not been requested before"),
  EVICTED("the policy evicted it"),
  REMOVED_BY_SQUID("Squid evicted or replaced it"),
  PURGED("an operator purged it"),
  REFUSED("the policy refused it as not worth its space"),
  EXCEPTED("it matches the exception table"),
  NO_STORE("its Cache-Control says no-store"),
  PRIVATE("its Cache-Control says private"),
  AUTHORIZED("it was requested with authorisation, and the reply is not public"),
  VARY_STAR("the reply says Vary: *"),
  STALE_AT_ONCE("it is stale at once: the reply has neither a lifetime nor a validator"),
  TOO_LARGE("it is larger than anything Squid stores; see maximum_object_size"),
  DISK_FULL("no cache_dir had room for it"),
  PARTIAL("only ranges of it were requested; see range_offset_limit"),
  CHANGED("it changed at its origin, or the client forced a reload"),
  NOT_STORED("Squid did not store it; see its cache, store_miss and refresh_pattern lines"),
  VANISHED("it was no longer on Squid's disk");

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
          NOT_STORED ->
          true;
      default -> false;
    };
  }
}
