package io.squidpilot.service.internal.systemd;

import io.squidpilot.engine.text.Units;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.health.Counter;

/** The line that {@code systemctl status} shows. */
public final class StatusLine {
  private StatusLine() {}

  /** The hit ratio and the state of the disk or, before those, what is wrong. */
  public static String of(Status status) {
    String figures =
        "%s hits, %s of bytes, in %s requests; %s of %s used"
            .formatted(
                Units.percent(status.hitPercent()),
                Units.percent(status.byteHitPercent()),
                Units.count(status.count(Counter.REQUESTS)),
                Units.bytes(status.disk().usedBytes()),
                Units.bytes(status.disk().capacityBytes()));
    return status.problems().values().stream()
        .findFirst()
        .map(problem -> figures + ". " + problem)
        .orElse(figures);
  }
}
