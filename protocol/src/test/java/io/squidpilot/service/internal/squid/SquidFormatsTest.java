package io.squidpilot.service.internal.squid;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
                new StoreKeys().sumOf("http://127.0.0.1:31103/plain?n=5000", ""),
                new ReplyDates(1700000000, -1, 1700000060),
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

  /** Each key is the one that Squid 5.7 logged when it stored the reply to that request. */
  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      textBlock =
          """
          GET /fresh/10/a?b=c+d - - 4927E4779F5ED4FD9BFF248DB9FBD605
          HEAD /fresh/10/h - - 70E8EAA21E2795456901356799AD3DD6
          GET /fresh/10/%7Em%C3%BC%2520%5B1%5D - - 85C65E9B0D6F78FD24123F0B766CF446
          GET /v/10/a gzip,%20br;q=0.5 Accept-Encoding E5A18C968BEBCC65DACC5659D98732B4
          GET /v/10/b - Accept-Encoding D09A8DC235202652061BA5D211F2E4C8
          """)
  void aStoredObjectCanBeNamedFromItsFeedLine(
      String method, String path, String encoding, String vary, String key) {
    AccessLogLine line =
        AccessLogLine.parse(
            FEED.replace("Accept-Encoding", vary)
                .replace("gzip,%20br", encoding)
                .replaceFirst("GET \\S+", method + " http://a.test:46057" + path));
    StoreLogLine stored = StoreLogLine.parse(STORE.replaceFirst("[0-9A-F]{32}", key));

    assertThat(
            new StoreKeys().of(0, line.method().equals("HEAD"), line.url(), line.name().varyMark()))
        .isEqualTo(stored.key());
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
