package io.squidpilot.harness.differential;

/** How clients first ask for an object. */
enum Habit {
  GET,
  HEAD,
  RELOAD,
  RANGES,
  /** Hangs up when it has the head. */
  ABORT,
  /** Several ask before the origin answers any. */
  SIMULTANEOUS,
  /** Sends no credentials. */
  ANONYMOUS
}
