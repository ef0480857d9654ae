package io.squidpilot.service.admin;

/** What other policies and disks would have achieved. */
public record ShadowStatus(long requests) {}
