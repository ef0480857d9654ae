package io.squidpilot.service.internal.catalog;

/** A fact about an object. Ordinals are stored as bits of one byte: only append. */
public enum Flag {
  /** The reply to a HEAD request. */
  HEAD,
  /** The stub that Squid stores under a URL's own key when its reply has a Vary header. */
  MARKER,
  /** Its miss was logged before the store log told of the write. */
  MISS_LOGGED,
  /** It was ranked before its miss was logged, so that line is no second request. */
  MISS_OWED,
  /** Squid has stored it at some time. */
  EVER_STORED,
  /** It was vetoed in its latest fetch. */
  VETOED,
  /** ICAP has seen the fetch that is now under way. */
  JUDGED,
  /** Its latest reply had no lifetime and no validator, so even a stored copy cannot be hit. */
  STALE
}
