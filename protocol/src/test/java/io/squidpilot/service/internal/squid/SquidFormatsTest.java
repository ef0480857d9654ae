package io.squidpilot.service.internal.squid;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

final class SquidFormatsTest {
  private static final String FEED =
      "1700000000.123 12 10.0.0.7 TCP_MISS 200 5337 GET http://h/a%7Eb%2520?q=a+b text/plain -"
          + " gzip,%20br - - - Accept-Encoding 5000 max-age=60 HIER_DIRECT no - - - - 2";
  private static final String STORE =
      "1700000000.100 SWAPOUT 01 0000002A A5319D32F24B21E7252A21582258C85C  200 1700000000       "
          + " -1 1700000060 text/plain; a b -1/5000 GET http://h/a?";

  @Test
  void readsAFeedLine() {
    AccessLogLine line = AccessLogLine.parse(FEED);

    assertThat(line.timeMillis()).isEqualTo(1_700_000_000_123L);
    assertThat(line.name())
        .isEqualTo(
            new ObjectName(
                "http://h/a~b%20?q=a+b", "accept-encoding=\"gzip,%20br\"", "text/plain"));
    assertThat(line.contentLength()).isEqualTo(5000);
    assertThat(line.vetoed()).isTrue();
    assertThat(line.process()).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({
    "TCP_MEM_HIT 200,true",
    "TCP_HIT_ABORTED 206,true",
    "TCP_REFRESH_UNMODIFIED 304,true",
    "TCP_CF_REFRESH_UNMODIFIED 200,true",
    "TCP_REFRESH_FAIL_OLD 200,true",
    "TCP_REFRESH_MODIFIED 200,false",
    "TCP_HIT 504,false"
  })
  void tellsHitsFromMisses(String result, boolean hit) {
    assertThat(AccessLogLine.parse(FEED.replace("TCP_MISS 200", result)).isHit()).isEqualTo(hit);
  }

  @Test
  void readsAStoreLogLine() {
    assertThat(StoreLogLine.parse(STORE + "\n"))
        .isEqualTo(
            new StoreLogLine(
                StoreLogLine.Action.SWAPOUT,
                1,
                42,
                0xA5319D32F24B21E7L,
                "text/plain;",
                5000,
                false,
                "http://h/a?"));
  }

  @Test
  void computesSquidsKeysAndMarks() {
    Map<String, String> headers = Map.of("user-agent", "x/1.0 (a; b)", "origin", "");

    assertThat(new StoreKeys().of(0, false, "http://127.0.0.1:31103/plain?n=5000", ""))
        .isEqualTo(0xA5319D32F24B21E7L);
    assertThat(VaryMarks.of("Accept,User-Agent , Origin", headers::get))
        .isEqualTo("accept, user-agent=\"x%2F1.0%20(a%3B%20b)\", origin=\"\"");
  }

  @Test
  void aStrangersBytesCannotStartAnotherRequest() {
    ObjectName variant =
        new ObjectName(
            "http://h/a", VaryMarks.of("Origin, Content-Length", name -> "1\r\n\r\nGET /"), "");

    assertThat(new ObjectName("http://h/a HTTP/1.1\r\n\r\nGET /", "", "").isPurgeable(true))
        .isFalse();
    for (String request :
        List.of(
            SquidRequests.purge(variant, true),
            SquidRequests.purgeMarker(variant),
            SquidRequests.probe(variant))) {
      assertThat(request)
          .containsOnlyOnce("\r\n\r\n")
          .doesNotContainIgnoringCase("\ncontent-length");
    }
  }

  @Test
  void damagedLinesAreReadOrRefusedButNeverThrow() {
    Random random = new Random(1);
    int refused = 0;
    for (int i = 0; i < 20_000; i++) {
      AccessLogLine line = AccessLogLine.parse(damage(FEED, random));
      if (line != null) {
        assertThat(ObjectName.fromBytes(line.name().toBytes()).url()).isEqualTo(line.storeUrl());
      }
      refused += line == null || StoreLogLine.parse(damage(STORE, random)) == null ? 1 : 0;
    }
    assertThat(refused).isBetween(1000, 19_000);
  }

  @ParameterizedTest
  @ValueSource(strings = {"5.7", "6.13"})
  void everyStoredObjectInSquidsOwnLogsCanBeNamedFromTheFeed(String version) throws IOException {
    Path logs = Path.of(System.getProperty("squidpilot.home"), "../shared/squid/logs");
    assumeTrue(Files.exists(logs), "the sample logs are not beside the checkout");
    StoreKeys keys = new StoreKeys();
    Set<Long> named = new HashSet<>();
    for (String text : Files.readAllLines(logs.resolve("feed-" + version + ".log"), ISO_8859_1)) {
      AccessLogLine line = AccessLogLine.parse(text);
      named.add(keys.of(0, line.method().equals("HEAD"), line.url(), line.name().varyMark()));
    }

    assertThat(
            Files.readAllLines(logs.resolve("store-" + version + ".log"), ISO_8859_1).stream()
                .map(StoreLogLine::parse))
        .filteredOn(
            event ->
                event.action() == StoreLogLine.Action.SWAPOUT
                    && !event.isMarker()
                    && !event.url().contains("User-Agent"))
        .isNotEmpty()
        .allMatch(event -> named.contains(event.key()));
  }

  private static String damage(String line, Random random) {
    int at = random.nextInt(line.length());
    return line.substring(0, at)
        + " %-.9\u00ff".charAt(random.nextInt(6))
        + line.substring(Math.min(line.length(), at + random.nextInt(30)));
  }

  @Test
  void aVaryThatRepeatsALongHeaderMakesABoundedMark() {
    assertThat(VaryMarks.of("accept,".repeat(8000), header -> "x".repeat(60_000)))
        .hasSizeLessThan(200_000);
  }

  @Test
  void aStoreIdWithCapitalsInItsHostCannotBePurged() {
    assertThat(new ObjectName("http://cdn.SQUIDINTERNAL/a", "", "").isPurgeable(true)).isFalse();
    assertThat(new ObjectName("http://cdn.squidinternal/A", "", "").isPurgeable(true)).isTrue();
  }
}
