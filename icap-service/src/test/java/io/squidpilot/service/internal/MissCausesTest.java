package io.squidpilot.service.internal;

import static io.squidpilot.service.internal.TestService.request;
import static io.squidpilot.service.internal.TestService.url;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.squidpilot.service.admin.Misses;
import io.squidpilot.service.admin.ShadowStatus;
import io.squidpilot.service.internal.testing.Transaction;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code misses}, {@code why} and the comparison with Squid's own policies say. */
final class MissCausesTest {
  private static final String URL = "http://a.test/5000/page";

  @TempDir Path home;

  static Stream<Arguments> causes() {
    Stream<Map.Entry<String, IntFunction<Transaction>>> cases =
        Stream.of(
            Map.entry("reloaded", n -> request(URL).requestHeader("Cache-Control", "no-cache")),
            Map.entry("reloaded", n -> request(URL).requestHeader("Pragma", "no-cache")),
            Map.entry(
                "client_no_store", n -> request(URL).requestHeader("Cache-Control", "no-store")),
            Map.entry("no_store", n -> request(URL).replyHeader("Cache-Control", "no-store")),
            Map.entry("private", n -> request(URL).replyHeader("Cache-Control", "private")),
            Map.entry("authorized", n -> request(URL).requestHeader("Authorization", "B")),
            Map.entry(
                "varies",
                n ->
                    request(URL)
                        .requestHeader("User-Agent", "tool/" + n)
                        .replyHeader("Vary", "User-Agent")),
            Map.entry("aborted", n -> request(URL).aborted()),
            Map.entry("redirect", n -> request(URL).status(302)),
            Map.entry("error", n -> request(URL).status(404)),
            Map.entry("error", n -> request(URL).status(503)),
            Map.entry("from_peer", n -> request(URL).fromProxyOnlyParent()),
            Map.entry("not_stored", n -> request(URL).status(203)));
    return cases.flatMap(
        each -> Stream.of(0, 10).map(delay -> Arguments.of(each.getKey(), each.getValue(), delay)));
  }

  @ParameterizedTest(name = "{0}, with the store log {2} ms late")
  @MethodSource("causes")
  void aRepeatedMissHasItsCauseAndChangesNoComparison(
      String cause, IntFunction<Transaction> request, int delay) {
    try (TestService service = new TestService(home, 256)) {
      service.storeLogPath = delivery -> service.clock.after(delay, delivery);
      IntStream.range(0, 4).forEach(n -> service.serve(request.apply(n)));
      service.clock.advance(3000);

      List<Misses.Waste> rows = service.ask(Misses.GET, new Misses.Query(10)).urls();

      assertThat(rows)
          .extracting(Misses.Waste::name, Misses.Waste::misses, Misses.Waste::cause)
          .containsExactly(tuple(URL, 4L, cause));
      assertThat(service.why(URL).summary()).contains(rows.get(0).explanation());
      assertNoDifference(service);
    }
  }

  @Test
  void anEvictedObjectThatMissesAgainIsBlamedOnTheEviction() {
    try (TestService service = new TestService(home, 256, "policy = \"lru\"")) {
      service.serve(request(URL).status(503));
      service.get(URL);
      service.fill("a", 30);
      service.get(URL);

      assertThat(service.ask(Misses.GET, new Misses.Query(10)).urls())
          .extracting(Misses.Waste::misses, Misses.Waste::cause)
          .containsExactly(tuple(2L, "evicted"));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 10})
  void whatSquidStoresAgainstItsHeadersOrOnlyInMemoryIsNoGain(int delay) {
    try (TestService service = new TestService(home, 256, "policy = \"lru\"")) {
      service.storeLogPath = delivery -> service.clock.after(delay, delivery);
      service.squid.ignoresPrivate = true;
      service.squid.minSize = 1000;
      // Once the disk is full, differences count. The real cache is an LRU, so there must be none.
      service.fill("a", 30);
      for (int i = 0; i < 30; i++) {
        service.serve(request(url(1, "private" + i % 5)).replyHeader("Cache-Control", "private"));
        service.get("http://a.test/100/memory" + i % 5);
        service.serve(request(URL).requestHeader("Cache-Control", "no-cache"));
        service.serve(request(url(1, "posted")).method(i % 3 == 0 ? "POST" : "GET"));
      }

      assertThat(service.status().shadows().baselines().get(0).extraHits()).isZero();
    }
  }

  @Test
  void aRealGainShows() {
    try (TestService service = new TestService(home, 256, "policy = \"gdsf\"")) {
      service.get(URL);
      service.fill("a", 30);
      assertThat(service.get(URL)).isTrue();

      assertThat(service.status().shadows().baselines())
          .extracting(ShadowStatus.Shadow::policy, ShadowStatus.Shadow::extraHits)
          .startsWith(tuple("lru", -1L), tuple("gdsf", 0L));
    }
  }

  private static void assertNoDifference(TestService service) {
    ShadowStatus shadows = service.status().shadows();
    assertThat(shadows.baselines())
        .hasSize(3)
        .extracting(ShadowStatus.Shadow::extraHitBytes)
        .containsOnly(0L);
    assertThat(shadows.sizes()).extracting(ShadowStatus.Shadow::extraHits).containsOnly(0L);
  }
}
