package io.squidpilot.service.internal.runtime;

/** Limits a rate, allowing bursts of one second's worth. */
public final class TokenBucket {
  private double tokens;
  private long refilledAt;

  /** Whether there is credit left at a rate of {@code perSecond}. */
  public boolean hasCredit(double perSecond, long nowMillis) {
    tokens =
        Math.min(
            Math.max(1, perSecond),
            tokens + perSecond * Math.max(0, nowMillis - refilledAt) / 1000);
    refilledAt = nowMillis;
    return tokens >= 1;
  }

  /** Uses up credit, and goes into debt if there is too little. */
  public void spend(double amount) {
    tokens -= amount;
  }
}
