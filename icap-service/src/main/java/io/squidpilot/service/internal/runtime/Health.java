package io.squidpilot.service.internal.runtime;

import io.squidpilot.service.health.Counter;
import io.squidpilot.service.health.Problem;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The counters and the current problems. Belongs to the event loop. */
public final class Health {
  private static final Logger LOG = LoggerFactory.getLogger(Health.class);

  private final long[] counts = new long[Counter.values().length];
  private final Map<Problem, String> problems = new EnumMap<>(Problem.class);

  public void count(Counter counter) {
    add(counter, 1);
  }

  public void add(Counter counter, long amount) {
    counts[counter.ordinal()] += amount;
  }

  public long get(Counter counter) {
    return counts[counter.ordinal()];
  }

  /** Counts a mishap, and logs the 1st, 10th, 100th... so that a flood cannot fill the journal. */
  public void warn(Counter counter, String message) {
    if (countAndSample(counter)) {
      LOG.warn("{} ({} so far)", message, get(counter));
    }
  }

  /** Counts a fault of our own that was survived. */
  public void internalError(String activity, Throwable cause) {
    if (countAndSample(Counter.INTERNAL_ERRORS)) {
      LOG.error(
          "Internal error while {}. Squid is unaffected; please report this.", activity, cause);
    }
  }

  /** Notes a problem with its remedy, and logs it if it is news. */
  public void raise(Problem problem, String message) {
    if (!message.equals(problems.put(problem, message))) {
      LOG.warn(message);
    }
  }

  public void clear(Problem problem) {
    if (problems.remove(problem) != null) {
      LOG.info(problem.allClear());
    }
  }

  /** Raises or clears a problem. */
  public void set(Problem problem, boolean present, String message) {
    if (present) {
      raise(problem, message);
    } else {
      clear(problem);
    }
  }

  public Map<Problem, String> problems() {
    return Collections.unmodifiableMap(problems);
  }

  private boolean countAndSample(Counter counter) {
    count(counter);
    return Math.log10((double) get(counter)) % 1 == 0;
  }

  /** Runs a task, and survives what it throws. */
  public void guard(String activity, Runnable task) {
    try {
      task.run();
    } catch (RuntimeException e) {
      internalError(activity, e);
    }
  }

  /** Reports the failure of a job that nobody waits for. */
  public void watch(String activity, CompletionStage<?> job) {
    job.whenComplete(
        (result, failure) -> {
          if (failure != null) {
            internalError(activity, failure);
          }
        });
  }
}
