package io.squidpilot.service.internal.runtime;

import io.squidpilot.service.health.Counter;
import io.squidpilot.service.health.Problem;
import java.time.InstantSource;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The counters and the current problems. Belongs to the event loop. */
public final class Health {
  /** A warning's kind is told by this much of its start. The rest may quote a stranger. */
  private static final int KIND_LENGTH = 40;

  private static final Logger LOG = LoggerFactory.getLogger(Health.class);

  private final RepeatedMessages repeats;
  private final long[] counts = new long[Counter.values().length];
  private final Map<Problem, String> problems = new EnumMap<>(Problem.class);

  public Health(InstantSource clock) {
    this.repeats = new RepeatedMessages(clock);
  }

  public void count(Counter counter) {
    add(counter, 1);
  }

  public void add(Counter counter, long amount) {
    counts[counter.ordinal()] += amount;
  }

  public long get(Counter counter) {
    return counts[counter.ordinal()];
  }

  /**
   * Counts something that went wrong outside the service, and logs it unless it has just been
   * logged.
   */
  public void warn(Counter counter, String message) {
    count(counter);
    repeats.log(
        counter + message.substring(0, Math.min(KIND_LENGTH, message.length())),
        note -> LOG.warn("{}{}", message, note));
  }

  /** Counts a fault of our own that was survived, and logs it likewise. */
  public void internalError(String activity, Throwable cause) {
    count(Counter.INTERNAL_ERRORS);
    repeats.log(
        activity + cause.getClass(),
        note ->
            LOG.error(
                "Internal error while {}. Squid is unaffected; please report this.{}",
                activity,
                note,
                cause));
  }

  /** Logs the repeats that have been held back for long enough. */
  public void logRepeats() {
    repeats.flush();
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

  /** Drops a problem that can no longer be seen, without claiming that it has ended. */
  public void forget(Problem problem) {
    problems.remove(problem);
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
