package io.squidpilot.engine.shadow;

/**
 * A total that was worked out from a sample.
 *
 * @param error two standard errors of the sampling; 0 while the sample is all of the traffic
 */
public record Estimate(long value, double error) {}
