package io.squidpilot.engine.simulation;

/** How far the difference between two results may be luck, in points, with 95 % confidence. */
public record Margin(double hitPoints, double byteHitPoints) {}
