package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.blocks;
import static io.squidpilot.harness.Scenarios.count;
import static io.squidpilot.harness.Scenarios.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.harness.rig.Client;
import io.squidpilot.harness.rig.Origin;
import io.squidpilot.harness.rig.PrivatePilot;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.service.admin.AdminClient;
import io.squidpilot.service.admin.Explanation;
import io.squidpilot.service.admin.Json;
import io.squidpilot.service.admin.PrefetchStatus;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.socket.AdminSocket;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Prefetching and warming, through real Squids. */
final class PrefetchTest {
  /** Clients' requests in a test can saturate a processor, never this link. */
  private static final String ON =
      "policy = \"lru\"\nprefetch.enabled = true\nprefetch.link_mbit = 100000\n";

  private static final String PAGE = blocks(1, "page");
  private static final String GZIP = "Accept-Encoding: gzip, br";
  private static final int SLOW_MILLIS = 400;

  @ParameterizedTest
  @MethodSource(Scenarios.ONE_SQUID)
  void aPageBringsBackItsImagesAndTheWaitFalls(String squid) {
    List<String> images =
        List.of(blocks(1, "slow-a.png"), blocks(1, "slow-b.png"), blocks(1, "slow-vary.css"));
    try (Rig rig = start(Scenarios.rig(squid), "")) {
      rig.origin().withHeaders("vary", "Vary: Accept-Encoding");
      rig.origin()
          .beforeBody(
              path ->
                  LockSupport.parkNanos(
                      MILLISECONDS.toNanos(path.contains("slow") ? SLOW_MILLIS : 0)));
      Duration cold = visit(rig, images);
      teach(rig, images);
      assertThat(predictions(rig)).containsAll(images.stream().map(rig.origin()::url).toList());
      evict(rig, images);
      long requests = count(rig, Counter.REQUESTS);

      rig.get(PAGE, GZIP, "Cookie: id=7");
      eventually(
          () ->
              images.forEach(
                  image -> assertThat(why(rig, image).summary()).contains("by a prefetch")));
      assertThat(count(rig, Counter.REQUESTS)).isEqualTo(requests + 1);
      for (String image : images) {
        assertThat(rig.origin().latestRequest(image).orElseThrow().headers())
            .containsEntry("user-agent", "squidpilot-prefetch")
            .doesNotContainKeys("cookie", "authorization", "referer", "x-squidpilot-prefetch");
      }
      long start = System.nanoTime();
      images.forEach(image -> assertThat(rig.get(image, GZIP, referer(rig))).isTrue());
      assertThat(Duration.ofNanos(System.nanoTime() - start)).isLessThan(cold);

      eventually(() -> assertThat(count(rig, Counter.REQUESTS)).isEqualTo(requests + 4));
      PrefetchStatus status = rig.pilot().status().prefetch();
      assertThat(status.hitsGained()).isEqualTo(3);
      assertThat(status.precisionPercent()).isEqualTo(100);
      assertThat(status.extraOriginBytes()).isZero();
      assertThat(rig.pilot().output("status")).contains("3 hits gained");
      images.forEach(
          image ->
              assertThat(why(rig, image).objects().get(0).object().state()).isEqualTo("ranked"));
    }
  }

  @Test
  void fetchesOnlyWhatIsSafe() {
    String plain = blocks(1, "plain");
    String moved = blocks(1, "moved");

    String purged = blocks(1, "purged");
    String excepted = blocks(1, "excepted");
    List<String> barred =
        List.of(
            blocks(1, "query?id=1"),
            blocks(1, "cookie"),
            blocks(2, "large"),
            blocks(1, "private"),
            excepted,
            purged);
    List<String> all = Stream.concat(barred.stream(), Stream.of(moved, plain)).toList();
    String limit = "prefetch.max_object_size = \"4KiB\"\n";
    try (Rig rig = start(Scenarios.rig(), limit)) {
      rig.origin()
          .withHeaders("cookie", "Vary: Cookie")
          .withHeaders("private", "Cache-Control: private");
      teach(rig, all);
      rig.pilot().output("purge", rig.origin().url(purged));
      evict(rig, all);
      rig.pilot()
          .configure(ON + limit + "exceptions.urls = [\"" + rig.origin().url(excepted) + "\"]");
      rig.pilot().output("reload");
      String elsewhere = blocks(1, "elsewhere");
      rig.origin().withHeaders("moved", "Location: " + rig.origin().url(elsewhere));
      List<Integer> before = barred.stream().map(rig.origin()::fetches).toList();

      rig.get(PAGE, GZIP);
      eventually(() -> assertThat(rig.holds(plain)).isTrue());
      eventually(() -> assertThat(count(rig, Counter.PREFETCH_FAILURES)).isEqualTo(1));

      assertThat(count(rig, Counter.PREFETCHES)).isEqualTo(2);
      assertThat(barred.stream().map(rig.origin()::fetches).toList()).isEqualTo(before);
      assertThat(rig.origin().fetches(elsewhere)).isZero();

      // A Referer that was never requested, and a marker without our secret.
      String named = blocks(1, "named");
      long requests = count(rig, Counter.REQUESTS);
      for (int i = 0; i < 4; i++) {
        rig.get(plain, "Referer: " + rig.origin().url(named), "X-Squidpilot-Prefetch: 1");
        rig.get(PAGE, GZIP, "Referer: " + rig.origin().url(named));
      }
      eventually(() -> assertThat(count(rig, Counter.REQUESTS)).isEqualTo(requests + 8));
      assertThat(count(rig, Counter.PREFETCHES)).isEqualTo(2);
      assertThat(rig.origin().fetches(named)).isZero();
    }
  }

  @Test
  void countersSurviveARestartAnUnusedPrefetchLeavesFirstAndAFailingOriginIsLeftAlone() {
    String image = blocks(1, "image");
    try (Rig rig = start(Scenarios.rig(), "prefetch.patience = \"1s\"")) {
      teach(rig, List.of(image));
      evict(rig, List.of(image));
      assertThat(rig.pilot().stop()).isZero();
      assertThat(Processes.read(rig.pilot().stateDir().resolve("links.db")))
          .isNotEmpty()
          .doesNotContain("127.0.0.1");
      rig.pilot().start();
      awaitActive(rig);

      eventually(
          () -> {
            rig.get(PAGE, GZIP); // Squid reconnects only once it has lost a line.
            assertThat(rig.holds(image)).isTrue();
          });
      eventually(() -> assertThat(count(rig, Counter.PREFETCHES_UNUSED)).isEqualTo(1));
      assertThat(rig.pilot().status().prefetch().extraOriginBytes())
          .isGreaterThan(Origin.bodyOf(image).length);
      assertThat(why(rig, image).summary()).contains("leaves as soon as");
      Scenarios.fill(rig, "newer", 2);
      assertThat(why(rig, image).summary()).contains("the policy evicted it");
      assertThat(rig.holds(blocks(10, "filler23"))).isTrue();

      rig.pilot().configure(ON + "prefetch.patience = \"1s\"\nprefetch.eagerness = 100");
      rig.pilot().output("reload");
      rig.origin().setDown(true);
      for (int i = 0; i < 2; i++) {
        Scenarios.hit(rig, PAGE, GZIP);
        eventually(() -> assertThat(count(rig, Counter.PREFETCH_FAILURES)).isEqualTo(1));
      }
      assertThat(count(rig, Counter.PREFETCHES)).isEqualTo(2);
    }
  }

  @Test
  void isOffByDefaultAndWarmsAListWithinTheLimits() {
    try (Rig rig =
        Scenarios.rig()
            .pilotLines(
                "prefetch.concurrency = 2\n"
                    + "prefetch.host_rate = 1000\n"
                    + "exceptions.regexes = [\"secret\"]")
            .start()) {
      assertThat(rig.pilot().status().prefetch().state()).isEqualTo("off");
      rig.origin()
          .withHeaders("vary", "Vary: Accept-Encoding")
          .withHeaders("private", "Cache-Control: private");
      AtomicInteger running = new AtomicInteger();
      AtomicInteger most = new AtomicInteger();
      rig.origin()
          .beforeBody(
              path -> {
                most.accumulateAndGet(running.incrementAndGet(), Math::max);
                LockSupport.parkNanos(MILLISECONDS.toNanos(50));
                running.decrementAndGet();
              });
      Scenarios.store(rig, blocks(1, "vary-seen"), GZIP);
      Scenarios.store(rig, blocks(1, "held"));
      List<String> good =
          List.of(blocks(1, "vary"), blocks(1, "a"), blocks(1, "b"), blocks(30, "large"));
      Path list = rig.directory().resolve("urls.txt");
      Stream<String> others =
          Stream.of(
              blocks(1, "held"),
              blocks(1, "secret"),
              blocks(1, "q?x"),
              blocks(1, "private"),
              "/missing");
      Processes.write(
          list, Stream.concat(good.stream(), others).map(rig.origin()::url).collect(joining("\n")));

      PrivatePilot.Result result = rig.pilot().cli("warm", list.toString());

      assertThat(result.out())
          .contains(
              "4 stored, 1 held, 2 skipped, 2 failed",
              "says private",
              "answer was 404",
              "has a query");
      assertThat(result.exitCode()).isEqualTo(1);
      assertThat(most.get()).isLessThanOrEqualTo(2);
      assertThat(count(rig, Counter.REQUESTS)).isEqualTo(2);
      good.forEach(path -> Scenarios.hit(rig, path, GZIP));
      assertThat(rig.pilot().stateDir().resolve("links.db")).doesNotExist();
    }
  }

  @Test
  void urlsBeyondAsciiAreShownAsTheyAreTyped() throws IOException {
    try (Rig rig = start(Scenarios.rig(), "")) {
      String path = blocks(1, "café-日本.png");
      String url = rig.origin().url(path);
      teach(rig, List.of(Urls.fromTyped(path)));
      Path list = rig.directory().resolve("urls.txt");
      Processes.write(list, url);

      assertThat(rig.pilot().output("why", rig.origin().url(PAGE))).contains(url);
      assertThat(rig.pilot().output("warm", list.toString()))
          .as("as a browser sends it")
          .contains("/caf%C3%A9-");
      for (String asked : List.of(url, rig.origin().url(PAGE))) {
        String search = "/dashboard/why?url=" + URLEncoder.encode(asked, UTF_8);
        String reply = Client.once(rig.pilot().port("web"), "GET", search).text();
        assertThat(Json.read(reply, JsonNode.class).findValuesAsText("url")).contains(url);
      }
    }
  }

  @Test
  void givesWayToClientsOnASlowLink() {
    try (Rig rig =
        Scenarios.rig()
            .squidLines(Rig.cacheDir(10))
            .pilotLines("prefetch.enabled = true\nprefetch.link_mbit = 0.01")
            .start()) {
      rig.origin().withHeaders("stream", "Cache-Control: no-store");
      awaitActive(rig);
      assertThat(rig.pilot().status().prefetch().linkUtilisationPercent()).isZero();
      eventually(
          () -> {
            rig.get(blocks(10, "stream"));
            assertThat(rig.pilot().status().prefetch().state()).isEqualTo("busy");
          });
      assertThat(rig.pilot().status().prefetch().threshold()).isGreaterThan(0.85);
      assertWarmingHoldsUpNoClient(rig);
    }
  }

  private static void assertWarmingHoldsUpNoClient(Rig rig) {
    String large = "/3000000/release";
    Path list = rig.directory().resolve("urls.txt");
    Processes.write(list, rig.origin().url(large));
    CompletableFuture<String> warm =
        CompletableFuture.supplyAsync(() -> rig.pilot().output("warm", list.toString()));
    eventually(() -> assertThat(rig.origin().fetches(large)).isEqualTo(1));
    rig.get(large); // At our share of this link it would take hours.
    assertThat(warm.join()).contains("1 stored");
  }

  private static Rig start(Rig rig, String lines) {
    rig.withLateSweep().pilotLines(ON + lines).start();
    awaitActive(rig);
    return rig;
  }

  private static void awaitActive(Rig rig) {
    rig.awaitStatus(status -> status.prefetch().state().equals("active"));
  }

  private static String referer(Rig rig) {
    return "Referer: " + rig.origin().url(PAGE);
  }

  /** Asks for the page and its parts as a browser would, and returns how long the parts took. */
  private static Duration visit(Rig rig, List<String> parts) {
    long requests = count(rig, Counter.REQUESTS);
    rig.get(PAGE, GZIP);
    long start = System.nanoTime();
    parts.forEach(part -> rig.get(part, GZIP, referer(rig), "Cookie: id=7"));
    Duration wait = Duration.ofNanos(System.nanoTime() - start);
    eventually(
        () -> assertThat(count(rig, Counter.REQUESTS)).isEqualTo(requests + 1 + parts.size()));
    return wait;
  }

  private static void teach(Rig rig, List<String> parts) {
    for (int i = 0; i < 3; i++) {
      visit(rig, parts);
    }
  }

  private static void evict(Rig rig, List<String> paths) {
    // A variant that the feed cannot name is ranked late, and would then be newer than the fillers.
    eventually(() -> assertThat(rig.pilot().output("ls")).doesNotContain(" arriving "));
    Scenarios.fill(rig, "filler", 24);
    eventually(() -> paths.forEach(path -> assertThat(why(rig, path).stored()).as(path).isFalse()));
  }

  private static List<String> predictions(Rig rig) {
    return why(rig, PAGE).predictions().stream().map(Explanation.Prediction::url).toList();
  }

  private static Explanation why(Rig rig, String path) {
    return new AdminClient(AdminSocket.in(rig.pilot().stateDir()))
        .ask(Explanation.WHY, new Explanation.Question(rig.origin().url(path)));
  }
}
