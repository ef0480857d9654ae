package io.squidpilot.engine.policy;

import io.squidpilot.engine.cache.Request;

/** The GreedyDual family's c: what it costs to fetch an object again. */
enum Cost {
  ONE,
  PACKETS,
  TIME;

  private static final double PACKET_BYTES = 536;

  double of(Request miss) {
    return switch (this) {
      case ONE -> 1;
      case PACKETS -> 2 + miss.size / PACKET_BYTES;
      case TIME -> Math.max(1, miss.elapsedMillis);
    };
  }
}
