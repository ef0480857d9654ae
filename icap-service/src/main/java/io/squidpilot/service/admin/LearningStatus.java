package io.squidpilot.service.admin;

/** The table, forecast and model in force. */
public record LearningStatus(boolean active) {}
