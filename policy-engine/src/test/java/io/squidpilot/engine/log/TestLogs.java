package io.squidpilot.engine.log;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** Writes small logs for tests. */
public final class TestLogs {
  private final StringBuilder text = new StringBuilder();
  private long millis = 1_700_000_000_000L;
  private String client = "10.0.0.1";
  private int elapsed = 100;

  /** A file in ../shared; the test is skipped where that is missing. */
  public static Path shared(String name) {
    Path file = Path.of(System.getProperty("squidpilot.home"), "..", "shared", name);
    assumeTrue(Files.exists(file), "needs " + file);
    return file;
  }

  public TestLogs from(String name) {
    client = name;
    return this;
  }

  public TestLogs taking(int elapsedMillis) {
    elapsed = elapsedMillis;
    return this;
  }

  public TestLogs pause(long pauseMillis) {
    millis += pauseMillis;
    return this;
  }

  /** Adds a successful GET of a path on one host, a second after the previous row. */
  public TestLogs get(String path, long size) {
    return row("TCP_MISS/200", size, "GET", "http://a.test/" + path);
  }

  public TestLogs row(String result, long size, String method, String url) {
    millis += 1000;
    text.append(
        "%d.%03d %6d %s %s %d %s %s - HIER_DIRECT/- -\n"
            .formatted(millis / 1000, millis % 1000, elapsed, client, result, size, method, url));
    return this;
  }

  /** Writes the log into a directory and reads it back. */
  public void read(Path directory, Consumer<LogRow> consumer) throws IOException {
    Path file = Files.writeString(directory.resolve("access.log"), text);
    new LogReader(List.of(file), LogFormat.DETECT).read(consumer);
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
