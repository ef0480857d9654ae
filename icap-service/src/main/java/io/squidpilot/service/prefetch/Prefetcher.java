package io.squidpilot.service.prefetch;

import io.squidpilot.service.admin.Explanation;
import io.squidpilot.service.admin.PrefetchStatus;
import io.squidpilot.service.config.PrefetchSettings;
import io.squidpilot.service.control.Core;
import java.util.List;

/** Turns demand into prefetches. */
public final class Prefetcher {
  private final Core core;

  public Prefetcher(Core core) {
    this.core = core;
  }

  public PrefetchStatus status() {
    return new PrefetchStatus(
        core.context().get(PrefetchSettings.ENABLED), "off", 0, 0, 0, 0, 0, 0, 0, 0);
  }

  /** What is likely to be asked for after a page, the most probable first. */
  public List<Explanation.Prediction> predictionsFrom(String url) {
    return List.of();
  }
}
