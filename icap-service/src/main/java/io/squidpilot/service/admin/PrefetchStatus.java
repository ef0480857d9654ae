package io.squidpilot.service.admin;

/** What prefetching has done. */
public record PrefetchStatus(boolean enabled) {}
