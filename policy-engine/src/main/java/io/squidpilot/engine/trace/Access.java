package io.squidpilot.engine.trace;

/** What a request means to a cache. */
public enum Access {
  /** A request that a stored copy can answer, and that otherwise brings one. */
  PLAIN,
  /** A request for an object that has changed, so that a stored copy is useless. */
  MODIFIED,
  /**
   * A 304, a HEAD or a range of a known object, which a stored copy can answer but which stores
   * nothing.
   */
  VALIDATION,
  /** A request that no cache can serve. It has no object. */
  UNCACHEABLE
}
