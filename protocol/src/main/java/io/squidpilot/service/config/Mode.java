package io.squidpilot.service.config;

/** Whether the service acts on Squid. */
public enum Mode {
  STEER,
  /** Never purges, vetoes or prefetches; only reports. */
  OBSERVE
}
