package io.squidpilot.service.internal.admin;

/** The rows of one answer, on their way to the CLI. */
public interface Answer<R> {
  void row(R row);

  /** Sends a row without waiting for more. */
  default void rowNow(R row) {
    row(row);
  }

  /** Whether the CLI keeps up. Throws if it has gone, which ends the job that asks. */
  default boolean isReady() {
    return true;
  }
}
