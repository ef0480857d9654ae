package io.squidpilot.service.internal.icap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.events.Exchange;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.squid.HookupProtocol;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The decoder and the server together, on a channel in memory. */
final class IcapServerTest {
  private static final String REQUEST =
      "GET http://origin.test/a HTTP/1.1\r\nHost: origin.test\r\n\r\n";
  private static final String RESPONSE = "HTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\n";
  private static final String BODY = "3\r\nabc\r\n2; x=y\r\nde\r\n0\r\n\r\n";

  private final Health health = new Health(InstantSource.system());
  private final List<String> judged = new ArrayList<>();

  /** Each shape of request that Squid sends, with our status and whether a reply is judged. */
  static Stream<Arguments> requestsOfSquid() {
    String preview =
        "Date: Tue, 14 Nov 2023 22:13:20 GMT\r\nPreview: 0\r\nAllow: 204, trailers\r\n";
    String chunked = "HTTP/1.1 200 OK\r\nContent-Type: text/plain\r\n\r\n";
    return Stream.of(
        arguments(
            "OPTIONS icap://h/respmod ICAP/1.0\r\nHost: h\r\nAllow: 206, trailers\r\n\r\n",
            200,
            false),
        arguments(
            "REQMOD icap://h/reqmod ICAP/1.0\r\nHost: h\r\nEncapsulated: req-hdr=0, null-body=%d\r\n%s\r\n%s"
                .formatted(REQUEST.length(), preview, REQUEST),
            204,
            false),
        arguments(respmod(preview, REQUEST, RESPONSE, "0\r\n\r\n"), 204, true),
        arguments(
            respmod(preview, REQUEST, RESPONSE, "").replace("res-body", "null-body"), 204, true),
        arguments(
            respmod(preview.replace("204, ", ""), REQUEST, chunked, "0; ieof\r\n\r\n"), 204, true),
        arguments(
            respmod(
                preview.replace("Preview: 0", "Preview: 5"),
                REQUEST,
                RESPONSE,
                "5\r\nabcde\r\n0; ieof\r\n\r\n"),
            204,
            true));
  }

  @ParameterizedTest
  @MethodSource("requestsOfSquid")
  void answersSquidsRequestsSplitAtEveryByte(String request, int status, boolean isJudged) {
    assertThat(answerAtEverySplit(request)).startsWith("ICAP/1.0 " + status);
    assertThat(judged.isEmpty()).isEqualTo(!isJudged);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0\r\n\r\n", "0; ieof\r\n\r\n", "2\r\nab\r\n0\r\n\r\n"})
  void answersAPreviewWith204EvenIfThatIsNotAllowedLater(String preview) {
    assertThat(answerAtEverySplit(respmod("Preview: 2\r\n", REQUEST, RESPONSE, preview)))
        .startsWith("ICAP/1.0 204")
        .contains("X-Squidpilot-Store: no\r\n");
    assertThat(judged).containsOnly("http://origin.test/a");
  }

  @Test
  void readsFoldedHeadersAndAQueryAfterTheService() {
    String request =
        respmod("Allow: 204,\r\n\t206\r\n", REQUEST, RESPONSE, BODY)
            .replace("/respmod", HookupProtocol.SQUID_4_SERVICE + "?mode=a");
    assertThat(answerAtEverySplit(request)).startsWith("ICAP/1.0 206");
  }

  @Test
  void refusesAnUnknownMethodWith501() {
    assertThat(send(channel(exchange -> false), "x-Log2 icap://h/respmod ICAP/1.0\r\n\r\n"))
        .startsWith("ICAP/1.0 501");
  }

  @Test
  void echoesTheBodyAsItArrives() {
    EmbeddedChannel channel = channel(exchange -> false);

    assertThat(send(channel, respmod("", REQUEST, RESPONSE, "5\r\nabc")))
        .startsWith("ICAP/1.0 200 OK")
        .endsWith(
            "Encapsulated: res-hdr=0, res-body="
                + RESPONSE.length()
                + "\r\n\r\n"
                + RESPONSE
                + "3\r\nabc\r\n");
    assertThat(send(channel, "de\r\n0\r\n\r\n")).isEqualTo("2\r\nde\r\n0\r\n\r\n");
  }

  @Test
  void whatCannotBeJudgedPassesAndTheConnectionLivesOn() {
    EmbeddedChannel channel = channel(exchange -> exchange.request().uri().charAt(1000) > 0);
    String huge =
        "HTTP/1.1 200 OK\r\nX: " + "x".repeat(IcapRequestDecoder.MAX_HTTP_HEADS_BYTES) + "\r\n\r\n";

    for (String response :
        List.of(huge, "nonsense\r\n\r\n", "HTTP/1.1 200 OK\r\nCut: sho", RESPONSE)) {
      assertThat(send(channel, respmod("Allow: 204\r\n", REQUEST, response, BODY)))
          .startsWith("ICAP/1.0 204")
          .doesNotContain("X-Squidpilot");
    }
    assertThat(health.get(Counter.ICAP_UNREADABLE)).isEqualTo(3);
    assertThat(health.get(Counter.INTERNAL_ERRORS)).isOne();
  }

  @Test
  void brokenFramingClosesTheConnectionWithoutAStatus() {
    for (String broken :
        List.of(
            "GET / HTTP/1.1\r\n\r\n",
            "RESPMOD icap://h/respmod ICAP/1.0\r\n\r\n",
            "RESPMOD icap://h/respmod ICAP/1.0\r\n"
                + "Encapsulated: req-hdr=0, res-hdr=9, res-body=3\r\n\r\n",
            "OPTIONS icap://h/respmod ICAP/1.0\r\n" + "A: b\r\n".repeat(10_000),
            respmod("Preview: 0\r\n", REQUEST, RESPONSE, "xyz\r\n"),
            respmod("Preview: 1\r\n", REQUEST, RESPONSE, "1\r\nab\r\n"))) {
      EmbeddedChannel channel = channel(exchange -> true);

      assertThat(send(channel, broken)).isEmpty();
      assertThat(channel.isOpen()).isFalse();
    }
  }

  @Test
  void damagedRequestsNeverCauseAFault() {
    Random random = new Random(1);
    for (int i = 0; i < 3000; i++) {
      char[] request = respmod("Allow: 204\r\n", REQUEST, RESPONSE, BODY).toCharArray();
      request[random.nextInt(request.length)] = (char) random.nextInt(256);

      assertThat(send(channel(exchange -> true), new String(request)))
          .doesNotStartWith("ICAP/1.0 4")
          .doesNotStartWith("ICAP/1.0 500");
    }
    assertThat(health.get(Counter.INTERNAL_ERRORS)).isZero();
  }

  /** Sends the request again and again on one connection, and returns its only answer. */
  private String answerAtEverySplit(String request) {
    EmbeddedChannel channel = channel(exchange -> judged.add(exchange.request().uri()));
    String answer = send(channel, request);
    for (int split = 1; split < request.length(); split++) {
      assertThat(send(channel, request.substring(0, split))).isEmpty();
      assertThat(send(channel, request.substring(split))).isEqualTo(answer);
    }
    assertThat(
            request.chars().mapToObj(c -> send(channel, Character.toString(c))).collect(joining()))
        .isEqualTo(answer);
    assertThat(channel.finish()).isFalse();
    return answer;
  }

  private EmbeddedChannel channel(Predicate<Exchange> veto) {
    EmbeddedChannel channel = new EmbeddedChannel();
    IcapServer.install(channel.pipeline(), veto, health);
    return channel;
  }

  private static String respmod(String headers, String request, String response, String body) {
    return "RESPMOD icap://h/respmod ICAP/1.0\r\nHost: h\r\n%sEncapsulated: req-hdr=0, res-hdr=%d, res-body=%d\r\n\r\n"
            .formatted(headers, request.length(), request.length() + response.length())
        + request
        + response
        + body;
  }

  private static String send(EmbeddedChannel channel, String bytes) {
    channel.writeInbound(Unpooled.copiedBuffer(bytes, ISO_8859_1));
    StringBuilder answer = new StringBuilder();
    for (ByteBuf part = channel.readOutbound(); part != null; part = channel.readOutbound()) {
      answer.append(part.toString(ISO_8859_1));
      part.release();
    }
    return answer.toString();
  }
}
