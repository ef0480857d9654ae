package io.squidpilot.service.internal.events;

import io.squidpilot.service.internal.squid.AccessLogLine;

/** Hears of what the access log tells, just before the policy does. */
public interface RequestObserver {
  void onRequest(ClientRequest request);

  /** Squid has logged one of our own fetches, whose object has this store key. */
  default void onOwnFetch(OwnFetch kind, AccessLogLine line, long key) {}
}
