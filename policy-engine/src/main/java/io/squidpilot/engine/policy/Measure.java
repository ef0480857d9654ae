package io.squidpilot.engine.policy;

/** Which ratio a policy or a bound is for. */
enum Measure {
  HITS,
  BYTES
}
