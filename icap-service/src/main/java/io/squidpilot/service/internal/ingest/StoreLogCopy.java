package io.squidpilot.service.internal.ingest;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.Scheduler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * Writes the store log on to a file, for operators who had one before we took Squid's only slot.
 */
public final class StoreLogCopy {
  private static final int MAX_WAITING_CHARS = 8 << 20;

  private final Path file;
  private final Health health;
  private final StringBuilder waiting = new StringBuilder();
  private boolean writing;

  public StoreLogCopy(Path file, Health health) {
    this.file = file;
    this.health = health;
  }

  public void add(String line) {
    if (waiting.length() < MAX_WAITING_CHARS) {
      waiting.append(line);
    } else {
      health.count(Counter.COPY_FAILURES);
    }
  }

  /**
   * Appends what is waiting. The file is opened each time, so it can be rotated without a signal.
   */
  public void flush(Scheduler scheduler) {
    if (writing || waiting.isEmpty()) {
      return;
    }
    String lines = waiting.toString();
    waiting.setLength(0);
    writing = true;
    scheduler
        .inBackground(() -> append(lines))
        .whenComplete(
            (done, failure) -> {
              writing = false;
              if (failure != null) {
                health.warn(
                    Counter.COPY_FAILURES,
                    String.valueOf(requireNonNullElse(failure.getCause(), failure).getMessage()));
              }
            });
  }

  private Path append(String lines) {
    try {
      return Files.writeString(
          file, lines, ISO_8859_1, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    } catch (IOException e) {
      throw BadInputException.cannot("write the store_log_copy", file, e);
    }
  }
}
