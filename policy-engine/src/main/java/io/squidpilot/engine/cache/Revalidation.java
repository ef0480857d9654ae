package io.squidpilot.engine.cache;

/** What the origin said about a stored copy before a request was answered. Ordinals are stored. */
public enum Revalidation {
  /** It was not asked. */
  NONE,
  /** The copy was still good, so the request saved its bytes but not the round trip. */
  UNCHANGED,
  /** It sent the object anew, so no cache could have saved anything. */
  REPLACED
}
