package io.squidpilot.service.internal;

import static io.squidpilot.service.internal.TestService.request;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.squidpilot.engine.tune.Change;
import io.squidpilot.engine.tune.Kind;
import io.squidpilot.engine.tune.Scope;
import io.squidpilot.engine.tune.Shape;
import io.squidpilot.engine.tune.TuneFinding;
import io.squidpilot.service.admin.Listed;
import io.squidpilot.service.admin.Misses;
import io.squidpilot.service.admin.RuleList;
import io.squidpilot.service.admin.Tuning;
import io.squidpilot.service.admin.Warmed;
import io.squidpilot.service.internal.squid.Checks;
import io.squidpilot.service.internal.squid.ObjectName;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the service does with signed links, and with the changes that {@code tune} has applied. */
final class TuneWatchTest {
  private static final String PATH = "http://a.test/600000/layer";
  private static final String LINK = PATH + "?signature=hidden";
  private static final Scope SCOPE =
      new Scope(List.of("http://a.test/"), new Shape(Shape.Mark.NONE, ""));
  private static final Tuning.Applied RULE =
      applied(
          new Change(Kind.QUERY, SCOPE, List.of("signature"), true, 0, 0), "rule" + Checks.DOMAIN);
  private static final String ID = RULE.idOf(LINK, "");

  @TempDir Path home;

  @Test
  void signedLinksAreOneRowOfMissesAndAreNamedAgainFromSquidsDiskAfterARestart()
      throws IOException {
    try (TestService service = new TestService(home, 4096)) {
      IntStream.range(0, 4).forEach(n -> service.get(LINK + n));
      service.get("http://a.test/5000/page?n=1");

      assertThat(service.ask(Misses.GET, new Misses.Query(10)).urls())
          .extracting(Misses.Waste::name, Misses.Waste::wastedBytes, Misses.Waste::cause)
          .containsExactly(tuple(PATH + "?", 1_800_000L, "changing_query"));
      service.stop();
      assertThat(
              Files.readString(home.resolve("state/catalog.db"), StandardCharsets.ISO_8859_1)
                  .contains("hidden"))
          .isFalse();

      service.start();
      service.clock.advance(5000);
      assertThat(service.list())
          .extracting(Listed::url)
          .hasSize(5)
          .containsOnly(PATH + "?signature=***", "http://a.test/5000/page?n=1");
      service.fill("a", 500);
      assertThat(service.squid.evictions()).isZero();
      assertThat(service.squid.purged()).contains(LINK + 0);
    }
  }

  @Test
  void aTokenInAPathIsNeitherShownNorSavedAndItsObjectIsStillEvicted() throws IOException {
    String token = "Zk3x9QvT0bLm7RwYc2HdNg";
    String url = "http://a.test/600000/" + token + "/f.zip";
    try (TestService service = new TestService(home, 4096, "policy = \"lru\"")) {
      service.get(url);
      service.stop();
      assertThat(Files.readString(home.resolve("state/catalog.db"), StandardCharsets.ISO_8859_1))
          .contains("/f.zip")
          .doesNotContain(token);

      service.start();
      service.clock.advance(5000);
      assertThat(service.list()).extracting(Listed::url).containsExactly(url.replace(token, "***"));
      service.fill("a", 500);
      assertThat(service.squid.purged()).contains(url);
    }
  }

  @Test
  void warmAndVaryMarksShowNoSecret() {
    ObjectName variant = new ObjectName(PATH, "accept=\"a\", cookie=\"hidden\"", "");
    ObjectName saved = ObjectName.fromBytes(ObjectName.redact(variant.toBytes()));

    assertThat(saved.varyMark()).isEqualTo("accept=\"a\", cookie=\"***\"");
    assertThat(saved.isRedacted()).isTrue();
    assertThat(new Warmed(LINK + 1, Warmed.Outcome.HELD, 0, "").url()).endsWith("signature=***");
  }

  @Test
  void aRuleIsCreditedWithTheHitsThatItMadeAndItsEntriesGoWithIt() {
    try (TestService service = sharing()) {
      List.of(1, 2, 2, 3).forEach(n -> service.get(LINK + n));
      service.clock.advance(6000);
      service.stop();
      service.start();

      assertThat(effect(service).requests()).isEqualTo(2);
      assertThat(effect(service).savedBytes()).isBetween(1_200_000L, 1_202_000L);
      assertThat(service.why(LINK + "unseen").stored()).isTrue();
      service.squid.stop();
      service.clock.advance(6000);
      service.ask(Tuning.TRACK, new Tuning.InForce(List.of()));
      service.squid.start();
      service.clock.advance(15_000);
      assertThat(service.squid.holds(ID)).isFalse();
    }
  }

  @Test
  void oneHitInAHundredIsComparedWithItsOriginAndADifferenceEndsTheRule() {
    try (TestService service = sharing()) {
      List<String> asked = new ArrayList<>();
      service.squid.checks =
          check -> {
            asked.add(check.url());
            String hash = asked.size() == 4 ? "different" : "same";
            return new Checks.Answer(200, Map.of("content-length", "600000"), 600_000, hash);
          };
      IntStream.range(0, 100).forEach(n -> service.get(LINK + n));
      assertThat(asked).hasSize(2);
      assertThat(effect(service).withdrawn()).isFalse();

      IntStream.range(100, 125).forEach(n -> service.get(LINK + n));
      service.clock.advance(6000);

      assertThat(asked).contains(Checks.WITHDRAW + RULE.domain());
      assertWithdrawn(service, "different bodies");
    }
  }

  @Test
  void linksThatTheirCheckUsesUpEndTheRule() {
    try (TestService service = sharing()) {
      service.serve(request(LINK + 1).status(403));
      assertThat(effect(service).withdrawn()).isFalse();
      service.serve(request(LINK + 2).status(403));
      service.clock.advance(6000);

      assertWithdrawn(service, "only once");
    }
  }

  @Test
  void whatTheOperatorHasExceptedIsNotStudied() {
    try (TestService service = new TestService(home, 4096)) {
      service.add(RuleList.EXCEPTIONS, "prefix", PATH);
      IntStream.range(0, 3)
          .forEach(
              n ->
                  List.of(LINK, "http://a.test/5000/page?n=").forEach(url -> service.get(url + n)));

      assertThat(service.ask(Tuning.STUDY, new Tuning.Question(0, -1)).findings())
          .flatMap(TuneFinding::examples)
          .containsExactly("http://a.test/5000/page?n=***");
    }
  }

  @Test
  void wholeFilesForSmallRangesAreAdvisedAgainst() {
    try (TestService service = new TestService(home, 4096)) {
      Tuning.Applied ranges =
          applied(new Change(Kind.RANGE, SCOPE, List.of(), false, 1 << 26, 0), "");
      service.ask(Tuning.TRACK, new Tuning.InForce(List.of(ranges)));

      service.serve(
          request("http://a.test/100/disk")
              .requestHeader("Range", "bytes=0-99")
              .replyHeader("Content-Range", "bytes 0-99/9000000"));

      assertThat(effect(service).advice())
          .contains("more than it has saved", "--undo " + ranges.id());
    }
  }

  private static void assertWithdrawn(TestService service, String reason) {
    assertThat(service.squid.holds(ID)).isFalse();
    service.stop();
    service.start();
    assertThat(effect(service).advice()).contains(reason);
    assertThat(service.status().problems().toString()).contains(RULE.id());
  }

  private TestService sharing() {
    TestService service = new TestService(home, 4096);
    service.squid.storeId = url -> RULE.change().covers(url) ? ID : url;
    service.ask(Tuning.TRACK, new Tuning.InForce(List.of(RULE)));
    return service;
  }

  private static Tuning.Effect effect(TestService service) {
    return service.ask(Tuning.STUDY, new Tuning.Question(0, -1)).applied().get(0);
  }

  private static Tuning.Applied applied(Change change, String domain) {
    return new Tuning.Applied(change.id(), change, domain, 0);
  }
}
