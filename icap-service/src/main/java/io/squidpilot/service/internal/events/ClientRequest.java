package io.squidpilot.service.internal.events;

import io.squidpilot.engine.cache.Request;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.squid.AccessLogLine;
import io.squidpilot.service.internal.squid.ObjectName;

/**
 * A client's request for something that a cache could hold.
 *
 * @param described what the policy hears; valid only during the call that passes it
 * @param obstacle why no cache would keep the reply, or {@link Cause#NONE}
 */
public record ClientRequest(
    AccessLogLine line, long key, ObjectName name, Request described, Cause obstacle) {
  /** Whether a cache could keep the reply. */
  public boolean isStorable() {
    return obstacle == Cause.NONE;
  }
}
