package io.squidpilot.service.config;

import java.util.List;

/** The keys of the section {@code prefetch}. */
public final class PrefetchSettings {
  public static final Setting<Boolean> ENABLED =
      new Setting<>(
          "prefetch.enabled",
          "false",
          true,
          "Fetch what clients are about to ask for.",
          Values::flag);
  static final List<Setting<?>> ALL = List.of(ENABLED);

  private PrefetchSettings() {}
}
