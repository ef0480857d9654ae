package io.squidpilot.engine.classifier;

import java.util.List;

/** What the classifier knows of a request. The order is saved. */
public enum Feature {
  /** A bucket of the URL's hash. */
  URL(64),
  /** Seconds since midnight, UTC. */
  TIME_OF_DAY(0),
  ELAPSED(0),
  SIZE(0),
  /** The {@link ContentKind}. */
  TYPE(6),
  /** The URL's requests so far. */
  FREQUENCY(0),
  /** The URL's requests within the window. */
  WINDOW_FREQUENCY(0),
  /** The time since the URL's previous request, or the window's length if that is larger. */
  RECENCY(0),
  /** The pause since the client's previous request. */
  TIME_SPENT(0),
  /** The mean time between the URL's requests. */
  MEAN_GAP(0),
  /** The requests to the URL's site within the window. */
  SITE_FREQUENCY(0);

  static final List<Feature> ALL = List.of(values());

  private final int categories;

  Feature(int categories) {
    this.categories = categories;
  }

  /** The number of values if they are mere labels, or 0 for a quantity. */
  int categories() {
    return categories;
  }

  /** The feature's place in an example. */
  @SuppressWarnings("EnumOrdinal")
  int index() {
    return ordinal();
  }
}
