package io.squidpilot.service.shadow;

import io.squidpilot.service.admin.ShadowStatus;
import io.squidpilot.service.control.Core;
import io.squidpilot.service.health.Counter;

/** The shadow caches. */
public final class Shadows {
  private final Core core;

  public Shadows(Core core) {
    this.core = core;
  }

  public ShadowStatus status() {
    return new ShadowStatus(core.context().health().get(Counter.REQUESTS));
  }
}
