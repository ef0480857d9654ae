package io.squidpilot.engine.trace;

import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.engine.log.TestLogs;
import io.squidpilot.engine.url.Urls;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class TraceTest {
  @TempDir private Path directory;

  @Test
  void simpleRulesKeepOnlySuccessfulGets() throws IOException {
    TestLogs log =
        new TestLogs()
            .get("a?q", 100)
            .row("TCP_MISS/404", 50, "GET", "http://a.test/b")
            .row("TCP_MISS/200", 50, "POST", "http://a.test/b")
            .get("empty", 0)
            .get("a?q", 10);
    assertThat(events(Rules.SIMPLE, log)).containsExactly("PLAIN 100", "PLAIN 10");
  }

  @Test
  void arlittTellsModificationsFromAborts() throws IOException {
    TestLogs log =
        new TestLogs()
            .get("a", 200) // Shown to be aborted by the next row.
            .get("a", 1000)
            .get("a", 300)
            .get("a", 1000)
            .get("a", 1049)
            .row("TCP_MISS/304", 200, "GET", "http://a.test/a")
            .get("cgi-bin/b", 7)
            .get("b?q", 8);
    assertThat(events(Rules.ARLITT, log))
        .containsExactly(
            "MODIFIED 1000",
            "PLAIN 1000",
            "MODIFIED 1049",
            "VALIDATION 0",
            "UNCACHEABLE 7",
            "UNCACHEABLE 8");
  }

  @Test
  void autoBelievesSquidsTags() throws IOException {
    String url = "http://a.test/a";
    TestLogs log =
        new TestLogs()
            .row("TCP_MISS/200", 1000, "GET", url)
            .row("TCP_HIT/200", 1100, "GET", url)
            .row("TCP_MISS/200", 1000, "GET", url)
            .row("TCP_REFRESH_MODIFIED/200", 1000, "GET", url)
            .row("TCP_MISS_ABORTED/200", 990, "GET", url)
            .row("TCP_DENIED/403", 50, "GET", url)
            .row("TCP_TUNNEL/200", 50, "CONNECT", "a.test:443")
            .row("TCP_MISS/200", 9000, "GET", url)
            .row("TCP_MISS/200", 5, "GET", url + "?q")
            .row("TCP_HIT/200", 5, "GET", url + "?q");
    assertThat(events(Rules.AUTO, log))
        .containsExactly(
            "PLAIN 1000",
            "PLAIN 1100",
            "PLAIN 1000",
            "MODIFIED 1000",
            "MODIFIED 9000",
            "PLAIN 5",
            "PLAIN 5");
  }

  @Test
  void theSpoolReturnsEveryEventAndItsFuture() throws IOException {
    Random random = new Random(3);
    int[] objects = random.ints(3 * EventCodec.BLOCK_EVENTS + 7, 0, 2000).toArray();
    long[] sizes = random.longs(objects.length, 1, 1L << 40).toArray();
    long[] pauses = random.longs(objects.length, -5000, 5000).toArray();
    TestLogs log = new TestLogs();
    for (int i = 0; i < objects.length; i++) {
      log.pause(pauses[i]).taking(i).get("p" + objects[i], sizes[i]);
    }
    try (Trace trace = trace(Rules.SIMPLE, log)) {
      TraceCursor cursor = trace.cursorWithFuture();
      Event event = new Event();
      long millis = 1_700_000_000_000L;
      for (int i = 0; i < objects.length; i++) {
        int object = objects[i];
        int[] later =
            IntStream.range(i + 1, objects.length).filter(j -> objects[j] == object).toArray();
        millis += 1000 + pauses[i];
        assertThat(cursor.next(event)).isTrue();
        assertThat(trace.objects().urlHash(event.id))
            .isEqualTo(Urls.hash("http://a.test/p" + object));
        assertThat(
                new long[] {
                  event.bytes, event.timeMillis, event.fetchMillis, event.remaining, event.distance
                })
            .containsExactly(
                sizes[i], millis, i, later.length, later.length == 0 ? 0 : later[0] - i);
      }
      assertThat(cursor.next(event)).isFalse();
    }
  }

  private List<String> events(Rules rules, TestLogs log) throws IOException {
    List<String> events = new ArrayList<>();
    try (Trace trace = trace(rules, log)) {
      Event event = new Event();
      for (TraceCursor cursor = trace.cursor(); cursor.next(event); ) {
        events.add(event.access + " " + event.bytes);
      }
      assertThat(events).hasSize(trace.requests());
    }
    return events;
  }

  private Trace trace(Rules rules, TestLogs log) throws IOException {
    TraceBuilder builder = new TraceBuilder(rules, List.of());
    log.read(directory, builder);
    return builder.build();
  }
}
