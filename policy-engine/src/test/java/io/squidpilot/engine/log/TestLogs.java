package io.squidpilot.engine.log;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;

/** Writes small logs for tests. */
public final class TestLogs {
  private final StringBuilder text = new StringBuilder();
  private long millis = 1_700_000_000_000L;
  private String client = "10.0.0.1";
  private int elapsed = 100;

  /**
   * Ten clients who visit pages of skewed popularity. A page is followed by its own three images,
   * and every fifth visit by a download that nobody wants again.
   */
  public static TestLogs browsing(long seed, int pages, int visits) {
    Random random = new Random(seed);
    TestLogs log = new TestLogs();
    for (int visit = 0; visit < visits; visit++) {
      int page = (int) Math.pow(pages, random.nextDouble());
      log.from("10.0.0." + random.nextInt(10)).get("page" + page, 2000 + 37L * (page % 101));
      for (int image = 0; image < 3; image++) {
        log.get("image" + page + "-" + image, 500L << ((page + image) % 6));
      }
      if (visit % 5 == 0) {
        log.get("download" + visit, 20_000 + random.nextInt(100_000));
      }
      log.pause(60_000);
    }
    return log;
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
