package io.squidpilot.engine.adaptive;

import io.squidpilot.engine.cache.Request;

/**
 * Notices at once that the traffic has turned to other objects, which the model would take
 * thousands of requests to learn.
 *
 * <p>It keeps a score since a suspected moment of change: up for a miss on an object that was
 * already requested after that moment, down for a hit on one from before it. Ordinary traffic soon
 * takes the score below zero, which moves the moment to the present. A scan repeats nothing, and so
 * raises no alarm.
 */
final class ShiftDetector {
  private static final int ALARM = 4;

  private long suspectedAt = Long.MAX_VALUE;
  private int score;

  void onMiss(Request request) {
    if (request.previous > suspectedAt) {
      score = Math.min(score + 1, ALARM);
    }
  }

  void onHit(Request request, long now) {
    if (request.previous <= suspectedAt && --score < 0) {
      score = 0;
      suspectedAt = now;
    }
  }

  boolean hasShifted() {
    return score >= ALARM;
  }

  /** Whether the traffic has moved on since an object's latest request. */
  boolean hasLeftBehind(long lastRequest) {
    return hasShifted() && lastRequest <= suspectedAt;
  }
}
