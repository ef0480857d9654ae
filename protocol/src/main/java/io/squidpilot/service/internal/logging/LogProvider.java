package io.squidpilot.service.internal.logging;

import io.squidpilot.service.config.LogLevel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.ILoggerFactory;
import org.slf4j.IMarkerFactory;
import org.slf4j.event.Level;
import org.slf4j.helpers.BasicMarkerFactory;
import org.slf4j.helpers.NOPMDCAdapter;
import org.slf4j.spi.MDCAdapter;
import org.slf4j.spi.SLF4JServiceProvider;

/** Plugs {@link LineLogger} into SLF4J, whose simple logger cannot write syslog priorities. */
public final class LogProvider implements SLF4JServiceProvider {
  private static volatile Level level = Level.INFO;

  private final boolean toJournal = isJournal(System.getenv("JOURNAL_STREAM"));

  /** Sets the level of our own loggers. Libraries only ever warn. */
  public static void setLevel(LogLevel next) {
    level = Level.valueOf(next.name());
  }

  @Override
  public ILoggerFactory getLoggerFactory() {
    return name ->
        new LineLogger(
            name, name.startsWith("io.squidpilot.") ? () -> level : () -> Level.WARN, toJournal);
  }

  @Override
  public IMarkerFactory getMarkerFactory() {
    return new BasicMarkerFactory();
  }

  @Override
  public MDCAdapter getMDCAdapter() {
    return new NOPMDCAdapter();
  }

  @Override
  public String getRequestedApiVersion() {
    return "2.0";
  }

  @Override
  public void initialize() {}

  /** The variable is inherited, so it counts only if it names our own standard error. */
  private static boolean isJournal(@Nullable String stream) {
    if (stream == null) {
      return false;
    }
    try {
      Map<String, Object> file = Files.readAttributes(Path.of("/proc/self/fd/2"), "unix:dev,ino");
      return stream.equals(file.get("dev") + ":" + file.get("ino"));
    } catch (IOException e) {
      return false;
    }
  }
}
