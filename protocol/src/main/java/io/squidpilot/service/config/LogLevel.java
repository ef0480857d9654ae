package io.squidpilot.service.config;

/** The least important messages that the service logs. */
public enum LogLevel {
  ERROR,
  WARN,
  INFO,
  DEBUG
}
