package io.squidpilot.engine.tune;

import java.util.Locale;

/** The kinds of findings. */
public enum Kind {
  TOO_LARGE,
  DISK,
  QUERY,
  MIRROR,
  RANGE,
  ABORTED,
  SIMULTANEOUS,
  UNCHANGING,
  STALE,
  VARY,
  RELOAD,
  TUNNEL,
  PRIVATE,
  NO_STORE,
  AUTHORIZED;

  /** The name in JSON and in IDs. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Whether a change of this kind lets several URLs share a cache entry. */
  public boolean shares() {
    return this == QUERY || this == MIRROR;
  }
}
