package io.squidpilot.harness;

import static io.squidpilot.harness.Scenarios.BLOCK;
import static io.squidpilot.harness.Scenarios.ONE_SQUID;
import static io.squidpilot.harness.Scenarios.awaitFeed;
import static io.squidpilot.harness.Scenarios.blocks;
import static io.squidpilot.harness.Scenarios.eventually;
import static io.squidpilot.harness.Scenarios.fill;
import static io.squidpilot.harness.Scenarios.hit;
import static io.squidpilot.harness.Scenarios.rig;
import static io.squidpilot.harness.Scenarios.store;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.cli.command.ExitCode;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.service.admin.Json;
import io.squidpilot.service.admin.Listed;
import io.squidpilot.service.admin.Misses;
import io.squidpilot.service.admin.PolicyInForce;
import io.squidpilot.service.admin.Purge;
import io.squidpilot.service.admin.Usage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The operator's commands, on a real Squid. */
final class CommandsTest {
  private static final String LRU = "policy = \"lru\"\n";

  @Test
  void lsAndDuShowWhatIsStored() {
    try (Rig rig = rig().pilotLines(LRU).start()) {
      assertThat(rig.pilot().cli("ls").exitCode()).isEqualTo(ExitCode.NEGATIVE);
      rig.origin().withHeaders("picture", "Content-Type: image/png");
      String small = blocks(1, "small");
      String large = blocks(9, "large-picture");
      String popular = blocks(2, "popular");
      Stream.of(small, large, popular).forEach(path -> store(rig, path));
      hit(rig, popular);
      hit(rig, popular);
      hit(rig, small);

      assertThat(listed(rig, "--sort", "size")).containsExactly(large, popular, small);
      assertThat(listed(rig, "--sort", "hits", "--limit", "2")).containsExactly(popular, small);
      assertThat(listed(rig, "--sort", "rank")).containsExactly(large, popular, small);
      assertThat(listed(rig, "--host", "127.0.0.1", "--match", "l+$")).containsExactly(small);
      assertThat(listed(rig, "--host", "other.test")).isEmpty();
      assertThat(rig.pilot().output("ls", "--type", "image/*"))
          .containsPattern("36.0 KiB +0 .*large-picture")
          .hasLineCount(2);
      assertThat(rig.pilot().cli("ls", "--match", "(").err())
          .contains("is not a regular expression");

      assertThat(json(rig, Usage[].class, "du"))
          .containsExactly(new Usage("127.0.0.1", 3, 12 * BLOCK, 3));
      assertThat(rig.pilot().output("du", "--by", "type"))
          .containsSubsequence("image/png", "application/octet-stream");
    }
  }

  @Test
  void whyAndMissesNameTheCause() {
    try (Rig rig =
        rig()
            .withLateSweep()
            .pilotLines("policy = \"ipgdsf\"\nexceptions.regexes = [\"secret\"]")
            .start()) {
      rig.origin()
          .withHeaders("nostore", "Cache-Control: no-store")
          .withHeaders("personal", "Cache-Control: private")
          .withHeaders("star", "Vary: *")
          .withHeaders("stale", "Cache-Control:", "Last-Modified:")
          .withHeaders("varied", "Vary: Accept-Encoding");
      Map<String, String> causes =
          Map.of(
              "/90000/nostore",
              "no-store",
              "/100/personal",
              "private",
              "/100/star-changing",
              "Vary: *",
              "/100/stale",
              "stale at once",
              "/10000/secret",
              "regex secret",
              "/5000000/huge",
              "maximum_object_size",
              "/100/login",
              "authorisation");
      causes.forEach(
          (path, cause) -> {
            String[] headers =
                path.contains("login") ? new String[] {"Authorization: Basic YTpi"} : new String[0];
            assertThat(rig.get(path, headers) || rig.get(path, headers)).as(path).isFalse();
            eventually(() -> assertThat(why(rig, path)).contains(cause, "2 misses"));
          });
      assertThat(json(rig, Misses.class, "misses", "--limit", "2").urls())
          .extracting(Misses.Waste::cause)
          .containsExactly("too_large", "no_store");
      assertThat(rig.pilot().output("misses")).containsPattern("14 +too_large +127.0.0.1");
      assertThat(why(rig, "/1/never")).contains("no GET request for it is remembered");

      store(rig, "/100/varied", "Accept-Encoding: gzip");
      store(rig, "/100/varied", "Accept-Encoding: br");
      eventually(
          () ->
              assertThat(why(rig, "/100/varied"))
                  .contains("2 variants", "\"gzip\"", "\"br\"", "Rank", "Eviction"));
      String victim = blocks(100, "victim");
      store(rig, victim);
      assertThat(rig.pilot().cli("why", rig.origin().url(victim)).exitCode()).isZero();
      store(rig, blocks(70, "a"));
      hit(rig, blocks(70, "a"));
      store(rig, blocks(70, "b"));
      assertThat(why(rig, victim)).contains("the policy evicted it");
      assertThat(rig.pilot().cli("why", rig.origin().url(victim)).exitCode())
          .isEqualTo(ExitCode.NEGATIVE);
    }
  }

  @ParameterizedTest
  @MethodSource(ONE_SQUID)
  void purgeTakesAllVariantsAndAsksBeforeLargeSets(String squid) {
    try (Rig rig = rig(squid).pilotLines(LRU).start()) {
      rig.origin().withHeaders("varied", "Vary: Accept-Encoding");
      String varied = "/100/varied?q=1";
      store(rig, varied, "Accept-Encoding: gzip");
      store(rig, varied, "Accept-Encoding: br");
      IntStream.range(0, 120).forEach(i -> rig.get("/100/many" + i));
      store(rig, "/100/kept");
      eventually(() -> assertThat(listed(rig)).hasSize(123));

      assertThat(rig.pilot().output("purge", "--dry-run", rig.origin().url(varied)))
          .hasLineCount(3);
      assertThat(rig.holds(varied, "Accept-Encoding: br")).isTrue();
      assertThat(json(rig, Purge.class, "purge", rig.origin().url(varied)))
          .isEqualTo(new Purge(2, 2 * BLOCK, 2, 0));
      assertThat(rig.holds(varied, "Accept-Encoding: br")).isFalse();
      assertThat(why(rig, varied)).contains("an operator purged it");

      assertThat(rig.pilot().cli("purge", "--match", "many").err())
          .contains("120 objects", "--yes");
      assertThat(rig.holds("/100/many0")).isTrue();
      assertThat(rig.pilot().output("purge", "--match", "many", "--yes"))
          .contains("Purged 120 objects");
      eventually(() -> assertThat(rig.squid().usedBytes()).isEqualTo(BLOCK));
      assertThat(rig.pilot().cli("purge", "--host", "other.test").exitCode())
          .isEqualTo(ExitCode.NEGATIVE);
      assertThat(rig.pilot().cli("purge").err()).contains("say what to purge");
      assertThat(rig.pilot().log()).contains("Operator: purge regex many");
    }
  }

  @Test
  void purgeReachesWhatIsOnlyInMemory() {
    try (Rig rig =
        rig()
            .pilotLines(LRU)
            .squidLines("cache_mem 1 MB\n" + Rig.cacheDir(1).strip() + " min-size=10000\n")
            .start()) {
      rig.get("/100/tiny");
      assertThat(rig.holds("/100/tiny")).isTrue();

      assertThat(rig.pilot().output("purge", rig.origin().url("/100/tiny")))
          .contains("Purged 1 object");
      assertThat(rig.holds("/100/tiny")).isFalse();
    }
  }

  @Test
  void aConfirmedPinSurvivesAKillAndEviction() {
    try (Rig rig = rig().pilotLines(LRU).start()) {
      String pinned = blocks(10, "pinned");
      String brief = blocks(10, "brief");
      store(rig, pinned);
      store(rig, brief);
      assertThat(rig.pilot().cli("pin", "--match", "brief", "--for", "1s").out())
          .contains("1 object");
      rig.pilot().output("except", "add", "--match", "secret");
      rig.pilot().output("pin", rig.origin().url(pinned));
      rig.pilot().kill();

      rig.pilot().start();
      awaitFeed(rig);
      eventually(
          () -> assertThat(rig.pilot().output("pin")).contains(pinned).doesNotContain("brief"));
      rig.awaitStatus(status -> status.catalog().pinnedObjects() == 1);
      assertThat(rig.pilot().output("except", "ls")).contains("secret");
      fill(rig, "a", 24);
      assertThat(rig.holds(pinned)).isTrue();
      assertThat(rig.holds(brief)).isFalse();

      // A fifth of the disk has room for five of them.
      assertThat(rig.pilot().cli("pin", "--match", "/a").out()).contains("no room for 17 of them");
      rig.pilot().output("unpin", "--match", "/a");
      rig.pilot().output("unpin", rig.origin().url(pinned));
      assertThat(rig.pilot().cli("unpin", "--match", "/a").exitCode()).isEqualTo(ExitCode.NEGATIVE);
      fill(rig, "b", 23);
      assertThat(rig.holds(pinned)).isFalse();
    }
  }

  @Test
  void exceptRemovesWhatItMatchesAndReloadKeepsAGoodConfiguration() {
    try (Rig rig = rig().pilotLines(LRU).start()) {
      store(rig, "/10000/secret");
      store(rig, "/100/other");

      assertThat(rig.pilot().output("except", "add", "--match", "secret")).contains("1 object");
      eventually(() -> assertThat(rig.holds("/10000/secret")).isFalse());
      assertThat(rig.get("/10000/secret") || rig.get("/10000/secret")).isFalse();
      // A small reply does not pass ICAP, and is purged once Squid has stored it.
      rig.get("/100/secret");
      eventually(() -> assertThat(rig.holds("/100/secret")).isFalse());
      rig.pilot().output("except", "rm", "--match", "secret");
      store(rig, "/10000/secret");

      rig.pilot().configure(LRU + "exceptions.regexes = [\"other\"]\nlimits.connections = 99");
      assertThat(rig.pilot().output("reload")).contains("until a restart: limits.connections");
      eventually(() -> assertThat(rig.holds("/100/other")).isFalse());
      assertThat(rig.pilot().cli("except", "rm", "--match", "other").err())
          .contains("comes from the configuration");

      rig.pilot().configure("polcy = \"gdsf\"");
      assertThat(rig.pilot().cli("reload").err())
          .contains("squidpilot.toml:7", "Did you mean \"policy\"");
      assertThat(rig.pilot().output("except", "ls")).containsPattern("config .*other");
    }
  }

  @Test
  void policySwitchesLiveAndKeepsTheCatalog() {
    try (Rig rig = rig().pilotLines(LRU).start()) {
      List<String> older = fill(rig, "a", 18);
      store(rig, blocks(40, "largest"));

      assertThat(rig.pilot().output("policy", "size"))
          .contains("size ranks 19 objects", "names lru");
      store(rig, blocks(10, "newcomer"));

      assertThat(rig.holds(blocks(40, "largest"))).isFalse();
      assertThat(older).allMatch(rig::holds);
      assertThat(rig.pilot().cli("policy", "belady-size").err()).contains("yardstick");
      rig.pilot().kill();
      rig.pilot().start();
      assertThat(json(rig, PolicyInForce.class, "policy").policy()).isEqualTo("size");
    }
  }

  @Test
  void aSwitchThatTheConfigurationHasEndedDoesNotReturn() {
    try (Rig rig = rig().pilotLines(LRU)) {
      rig.pilot().start();
      rig.pilot().output("policy", "size");
      rig.pilot().output("reload");
      assertThat(rig.pilot().status().policy()).isEqualTo("size");

      rig.pilotLines("policy = \"gdsf\"").pilot().output("reload");
      rig.pilotLines(LRU).pilot().output("reload");
      assertThat(rig.pilot().status().policy()).isEqualTo("lru");

      rig.pilot().output("policy", "size");
      for (String lines : List.of("policy = \"gdsf\"", LRU)) {
        rig.pilot().kill();
        rig.pilotLines(lines).pilot().start();
      }
      assertThat(json(rig, PolicyInForce.class, "policy").policy()).isEqualTo("lru");
    }
  }

  @Test
  void topShowsHotObjectsAndEscapesAreHarmless() throws IOException {
    try (Rig rig = rig().withLateSweep().pilotLines(LRU).start();
        Socket feed =
            new Socket(InetAddress.getLoopbackAddress(), rig.pilot().port("access_log"))) {
      // Squid lets the one-byte form of an escape through. The other could come from a StoreID.
      String hostile = "/100/\u009b2Jowned";
      byte[] forged =
          "%d.000 1 c TCP_MISS 200 9 GET http://a.test/%%1B]0;title%%07 - - - - - - - - - - -\n"
              .formatted(Instant.now().getEpochSecond())
              .getBytes(UTF_8);
      store(rig, blocks(200, "a0"));
      store(rig, blocks(40, "a1"));
      store(rig, hostile);
      hit(rig, hostile);

      eventually(
          () -> {
            rig.get(hostile);
            feed.getOutputStream().write(forged);
            assertThat(rig.pilot().output("top", "-n", "1", "-i", "100ms"))
                .containsSubsequence("requests/s", "Hot in", "owned", "Evicted", blocks(200, "a0"))
                .contains("\\x1b]0;title\\x07");
          });
      for (String command :
          List.of("ls", "ls --json", "top -n 1 -i 100ms", "top -n 1 -i 100ms --json")) {
        assertThat(rig.pilot().output(command.split(" ")))
            .contains("owned")
            .doesNotContain("\033", "\007", "\u009b");
      }
    }
  }

  private static String why(Rig rig, String path) {
    return rig.pilot().cli("why", rig.origin().url(path)).out();
  }

  private static List<String> listed(Rig rig, String... options) {
    return Stream.of(
            json(
                rig,
                Listed[].class,
                Stream.concat(Stream.of("ls"), Stream.of(options)).toArray(String[]::new)))
        .map(object -> object.url().substring(rig.origin().url("").length()))
        .toList();
  }

  private static <T> T json(Rig rig, Class<T> type, String... arguments) {
    try {
      return Json.read(
          rig.pilot()
              .cli(Stream.concat(Stream.of(arguments), Stream.of("--json")).toArray(String[]::new))
              .out(),
          type);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
