package io.squidpilot.service.internal.logging;

import static java.util.stream.Collectors.joining;

import io.squidpilot.engine.text.Printable;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Marker;
import org.slf4j.event.Level;
import org.slf4j.helpers.LegacyAbstractLogger;
import org.slf4j.helpers.MessageFormatter;

/**
 * Writes one line for each event to standard error. For the journal a line starts with its syslog
 * priority; anywhere else, with the time and the level.
 */
final class LineLogger extends LegacyAbstractLogger {
  private static final long serialVersionUID = 1L;

  private final transient Supplier<Level> threshold;
  private final boolean toJournal;

  LineLogger(String name, Supplier<Level> threshold, boolean toJournal) {
    this.name = name;
    this.threshold = threshold;
    this.toJournal = toJournal;
  }

  @Override
  public boolean isTraceEnabled() {
    return allows(Level.TRACE);
  }

  @Override
  public boolean isDebugEnabled() {
    return allows(Level.DEBUG);
  }

  @Override
  public boolean isInfoEnabled() {
    return allows(Level.INFO);
  }

  @Override
  public boolean isWarnEnabled() {
    return allows(Level.WARN);
  }

  @Override
  public boolean isErrorEnabled() {
    return allows(Level.ERROR);
  }

  @Override
  protected String getFullyQualifiedCallerName() {
    return LineLogger.class.getName();
  }

  @Override
  protected void handleNormalizedLoggingCall(
      Level level,
      @Nullable Marker marker,
      String pattern,
      Object @Nullable [] arguments,
      @Nullable Throwable cause) {
    StringWriter text = new StringWriter();
    PrintWriter writer = new PrintWriter(text);
    writer.println(MessageFormatter.basicArrayFormat(pattern, arguments));
    if (cause != null) {
      cause.printStackTrace(writer);
    }
    // The journal takes each line as an entry, so those of a stack trace need the priority too.
    String prefix =
        toJournal
            ? "<" + priority(level) + ">"
            : Instant.now().truncatedTo(ChronoUnit.SECONDS) + " " + level + " ";
    System.err.print(
        text.toString()
            .lines()
            .map(line -> prefix + Printable.escape(line.replace("\t", "  ")) + "\n")
            .collect(joining()));
  }

  private boolean allows(Level level) {
    return level.toInt() >= threshold.get().toInt();
  }

  private static int priority(Level level) {
    return switch (level) {
      case ERROR -> 3;
      case WARN -> 4;
      case INFO -> 6;
      case DEBUG, TRACE -> 7;
    };
  }
}
