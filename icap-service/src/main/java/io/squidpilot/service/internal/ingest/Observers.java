package io.squidpilot.service.internal.ingest;

import io.squidpilot.service.internal.events.RequestObserver;
import io.squidpilot.service.internal.runtime.Health;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Those who follow requests beside the policy. A fault in one keeps the news from no other. */
public final class Observers {
  private final List<RequestObserver> all = new ArrayList<>();
  private final Health health;

  public Observers(Health health) {
    this.health = health;
  }

  /** Adds an observer, and returns it. */
  public <T extends RequestObserver> T add(T observer) {
    all.add(observer);
    return observer;
  }

  void tell(Consumer<RequestObserver> news) {
    for (int i = 0; i < all.size(); i++) {
      try {
        news.accept(all.get(i));
      } catch (RuntimeException e) {
        health.internalError(
            "telling " + all.get(i).getClass().getSimpleName() + " of a request", e);
      }
    }
  }
}
