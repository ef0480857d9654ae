package io.squidpilot.service.internal.web;

import io.squidpilot.service.admin.ShadowStatus;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.health.Counter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;

/**
 * The running totals at even steps, for the dashboard's charts. The step grows with the uptime
 * until the points cover about a day; then the oldest are dropped.
 */
final class Timeline {
  static final int FIRST_STEP_SECONDS = 2;
  static final int MAX_POINTS = 180;
  private static final int LAST_STEP_SECONDS = 512;

  /**
   * The totals at a time in epoch seconds.
   *
   * @param shadowedFrom the request count at which the shadows started; their totals are comparable
   *     between points where it is the same
   */
  record Point(
      long at,
      long requests,
      long hits,
      long bytes,
      long hitBytes,
      Status.Disk disk,
      long shadowedFrom,
      List<Extra> shadows) {}

  /** What a shadow on the same disk has had beyond Squid. */
  record Extra(String name, long hits, long hitBytes) {}

  private final List<Point> points = new ArrayList<>();
  private int stepSeconds = FIRST_STEP_SECONDS;

  /** Adds a point if one is due. */
  void record(long now, Supplier<Status> status) {
    // A clock that was set back must not put the points out of order.
    points.removeIf(point -> point.at() > now);
    if (!points.isEmpty() && now - points.get(points.size() - 1).at() < stepSeconds) {
      return;
    }
    points.add(pointOf(now, status.get()));
    if (points.size() > MAX_POINTS && stepSeconds == LAST_STEP_SECONDS) {
      points.remove(0);
    } else if (points.size() > MAX_POINTS) {
      stepSeconds *= 2;
      for (int i = points.size() - 2; i >= 0; i -= 2) {
        points.remove(i);
      }
    }
  }

  List<Point> points() {
    return List.copyOf(points);
  }

  private static Point pointOf(long now, Status status) {
    ShadowStatus shadows = status.shadows();
    List<Extra> extras = new ArrayList<>();
    for (ShadowStatus.Shadow shadow : shadows.baselines()) {
      extras.add(
          new Extra(
              shadow.policy().toUpperCase(Locale.ROOT),
              shadow.extraHits(),
              shadow.extraHitBytes()));
    }
    for (ShadowStatus.Shadow shadow : shadows.sizes()) {
      if (shadow.diskFactor() == 1 && status.observes()) {
        extras.add(new Extra("If steering", shadow.extraHits(), shadow.extraHitBytes()));
      }
    }
    return new Point(
        now,
        status.count(Counter.REQUESTS),
        status.count(Counter.HITS),
        status.count(Counter.SERVED_BYTES),
        status.count(Counter.HIT_BYTES),
        status.disk(),
        status.count(Counter.REQUESTS) - shadows.requests(),
        extras);
  }
}
