package io.squidpilot.service.internal.catalog;

/** Where an object stands. Ordinals are stored: only append. */
public enum State {
  /** The id stands for no object. */
  UNUSED,
  /** Not on disk, and remembered as history. */
  ABSENT,
  /** Just written. It is ranked once the access log has told of its request, or after a moment. */
  ARRIVING,
  /** In the policy's hands. */
  RANKED,
  PINNED,
  /** A Vary marker, which stays as long as any of its URL's variants. */
  MARKER,
  /** To leave as soon as its own directory needs room. */
  DOOMED,
  /**
   * A victim that is passed over: its origin is down, it is being read, or its PURGE just failed.
   */
  SPARED,
  /** To leave now, as an exception or at the operator's word. */
  UNWANTED,
  /** A PURGE is under way. */
  PURGING,
  /** On disk under a name that we lack or cannot send, and so left to Squid. */
  UNREACHABLE,
  /** Fetched ahead, and kept from the policy until a client asks for it or its time is up. */
  PREFETCHED;

  boolean isOnDisk() {
    return this != UNUSED && this != ABSENT;
  }

  /** Whether the object has been chosen to go. */
  public boolean isLeaving() {
    return this == DOOMED || this == SPARED || this == UNWANTED || this == PURGING;
  }
}
