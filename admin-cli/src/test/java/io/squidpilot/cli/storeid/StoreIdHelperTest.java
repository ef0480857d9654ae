package io.squidpilot.cli.storeid;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.engine.tune.Change;
import io.squidpilot.engine.tune.Kind;
import io.squidpilot.engine.tune.Scope;
import io.squidpilot.engine.tune.Shape;
import io.squidpilot.service.admin.Tuning;
import io.squidpilot.service.internal.squid.Checks;
import io.squidpilot.service.internal.squid.Percent;
import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.StringReader;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The helper's decisions, with origins and a cache in memory. */
final class StoreIdHelperTest {
  private static final String NO_CHANGE = "ERR";
  private static final String LINK = "http://cdn.test/f.zip?sig=";
  private static final String A = "http://a.test/debian/p_1.deb";
  private static final String B = "http://b.test/p_1.deb";
  private static final String BODY = "x".repeat(50_000);
  private static final Duration PATIENT = Duration.ofMinutes(1);
  private static final List<Tuning.Applied> RULES =
      List.of(
          rule(Kind.QUERY, ".zip", "http://cdn.test/"),
          rule(Kind.MIRROR, ".deb", "http://a.test/debian/", "http://b.test/"));

  @TempDir Path marks;

  private final Map<String, Page> origins = new ConcurrentHashMap<>();
  private final Map<String, Page> cache = new ConcurrentHashMap<>();
  private final List<Checks.Request> sent = new CopyOnWriteArrayList<>();
  private Instant now = Instant.EPOCH;
  private StoreIdHelper helper;

  private record Page(int status, String body, Map<String, String> headers, boolean ranges) {
    static Page of(String body) {
      return new Page(200, body, Map.of("etag", "\"1\""), true);
    }

    static Page error(int status) {
      return new Page(status, "", Map.of(), true);
    }

    Page with(String header, String value) {
      Map<String, String> more = new HashMap<>(headers);
      more.put(header, value);
      return new Page(status, body, more, ranges);
    }
  }

  @BeforeEach
  void start() {
    helper = helper(List.of(), 0, this::answer, PATIENT);
  }

  @Test
  void linksThatTheOriginAcceptsShareAnIdWithoutTheirSignature() {
    origins.put(LINK + "secret1", Page.of(BODY));
    origins.put(LINK + "secret2", Page.of(BODY));
    origins.put(LINK + "secret3&part=2", Page.of(BODY));

    assertThat(idOf(LINK + "secret1"))
        .endsWith("/f.zip")
        .doesNotContain("secret")
        .isEqualTo(idOf(LINK + "secret2"))
        .isNotEqualTo(idOf(LINK + "secret3&part=2"));
    assertThat(sent).allMatch(request -> request.headers().contains("User-Agent: apt/2 (x)\r\n"));
  }

  @ParameterizedTest
  @ValueSource(ints = {302, 401, 403, 404, 500})
  void aLinkThatItsOriginDoesNotServeIsNotMapped(int status) {
    origins.put(LINK + 1, Page.of(BODY));
    origins.put(LINK + 2, Page.error(status));

    assertThat(idOf(LINK + 1)).isNotEqualTo(NO_CHANGE);
    assertThat(idOf(LINK + 2)).isEqualTo(NO_CHANGE);
  }

  @Test
  void privateRepliesAndRequestsWithCredentialsAreNotMapped() {
    origins.put(LINK + 1, Page.of(BODY).with("cache-control", "Private"));
    origins.put(LINK + 2, Page.of(BODY));

    assertThat(idOf(LINK + 1)).isEqualTo(NO_CHANGE);
    assertThat(ask(LINK + "2 word GET 1 B - - - - -")).isEqualTo(NO_CHANGE);
    assertThat(ask(LINK + "2 word GET 1 - c - - - -")).isEqualTo(NO_CHANGE);
    assertThat(ask(LINK + "2 word POST 1 - - - - - -")).isEqualTo(NO_CHANGE);
  }

  @Test
  void aFileThatIsReplacedGetsANewIdButTwoBodiesAtOnceEndTheRule() {
    Page untagged = Page.of(BODY + "1").with("etag", "");
    Page next = Page.of(BODY + "2").with("etag", "");
    origins.put(LINK + 1, untagged);
    String first = idOf(LINK + 1);
    origins.putAll(Map.of(LINK + 1, next, LINK + 2, next));
    assertThat(idOf(LINK + 2)).isNotIn(first, NO_CHANGE);

    origins.put(LINK + 3, untagged);

    assertThat(idOf(LINK + 3)).isEqualTo(NO_CHANGE);
    assertWithdrawn(RULES.get(0), LINK + 2);
  }

  @Test
  void aMirrorsCopyIsServedForAnotherThatConfirmsItOnce() {
    String id = fillFromA(Page.of(BODY));
    origins.put(B, Page.of(BODY));

    assertThat(idOf(A)).isEqualTo(id);
    assertThat(originChecks()).as("its own copy needs no check").isZero();
    assertThat(idOf(B)).isEqualTo(id);
    assertAskedOnlyOnce(id);
  }

  @ParameterizedTest
  @CsvSource({"y, ''", "'', y", "yy, ''"})
  void aCopyThatDiffersAtEitherEndOrInLengthEndsTheRule(String start, String end) {
    fillFromA(Page.of(start + BODY.substring(1) + end));
    origins.put(B, Page.of(BODY));

    assertThat(idOf(B)).isEqualTo(NO_CHANGE);
    assertWithdrawn(RULES.get(1), A);
  }

  @ParameterizedTest
  @ValueSource(ints = {2000, 9000, 16_000, 23_000, 30_000})
  void aForgeryOfAThirdIsCaughtWhereverItLies(int start) {
    fillFromA(Page.of(forged(start, BODY.length() / 3)));
    origins.put(B, Page.of(BODY));

    assertThat(idOf(B)).isEqualTo(NO_CHANGE);
  }

  @ParameterizedTest
  @CsvSource({
    "x-checksum-sha256, HEX",
    "docker-content-digest, sha256:HEX",
    "repr-digest, sha-256=:BASE64:",
    "digest, 'MD5=a, SHA-256=BASE64'"
  })
  void oneForgedByteIsCaughtIfTheMirrorStatesADigest(String header, String form) {
    String value =
        form.replace("HEX", sha256(BODY))
            .replace(
                "BASE64",
                Base64.getEncoder().encodeToString(HexFormat.of().parseHex(sha256(BODY))));
    String id = fillFromA(Page.of(BODY));
    origins.put(B, Page.of(BODY).with(header, value));
    assertThat(idOf(B)).isEqualTo(id);

    cache.put(id, Page.of(forged(20_000, 1)).with(header, value));

    assertThat(idOf(B)).isEqualTo(NO_CHANGE);
  }

  @ParameterizedTest
  @CsvSource({
    "/by-hash/SHA256/#, true",
    "/blobs/sha256:#?sig=1, true",
    "/get?of=sha256:#, false",
    "/sha256/ab/#/data, true",
    "/sha256/#/notes.txt, false",
    "/packages/#, false"
  })
  void aPathStatesADigestOnlyIfItNamesTheAlgorithmAndNoOtherFile(String path, boolean states) {
    Checks.Answer bare = new Checks.Answer(200, Map.of(), 0, "");

    assertThat(StatedDigest.of(path.replace("#", sha256(BODY)), bare))
        .isEqualTo(states ? sha256(BODY) : "");
  }

  @Test
  void linksWithOneStartAndAnEtagThatIsNoHashAreToldApartByTheirEndAndType() {
    origins.put(LINK + 1, Page.of(BODY + "1"));
    origins.put(LINK + 2, Page.of(BODY + "1").with("content-type", "text/html"));
    origins.put(LINK + 3, Page.of(BODY + "2"));

    assertThat(List.of(idOf(LINK + 1), idOf(LINK + 2), idOf(LINK + 3))).doesNotHaveDuplicates();
  }

  @Test
  void aCopyThatIsSwappedUnderTheSameHeadersIsCaught() {
    String id = fillFromA(Page.of(BODY));
    origins.put(B, Page.of(BODY));
    assertThat(idOf(B)).isEqualTo(id);

    cache.put(id, Page.of(BODY.replace('x', 'y')));

    assertThat(idOf(B)).isEqualTo(NO_CHANGE);
  }

  @Test
  void aMirrorThatRefusesHasAnotherEtagOrIgnoresRangesGetsNothingButEndsNothing() {
    String id = fillFromA(Page.of(BODY));
    for (Page page :
        List.of(
            Page.error(403),
            Page.of(BODY).with("etag", "\"2\""),
            new Page(200, BODY, Map.of(), false))) {
      origins.put(B, page);
      sent.clear();

      assertThat(idOf(B)).isEqualTo(NO_CHANGE);
      assertAskedOnlyOnce(NO_CHANGE);
      now = now.plus(Duration.ofHours(2));
    }
    assertThat(idOf(A)).isEqualTo(id);
  }

  @Test
  void aMirrorThatIsDownGetsOnlyWhatItHasConfirmedBefore() {
    String id = fillFromA(Page.of(BODY));
    origins.put(B, Page.error(503));
    assertThat(idOf(B)).isEqualTo(NO_CHANGE);
    origins.put(B, Page.of(BODY));
    assertThat(idOf(B)).isEqualTo(id);

    origins.put(B, Page.error(503));
    cache.put(id, Page.of(BODY).with("date", "later"));
    assertThat(idOf(B)).isEqualTo(id);
    origins.put(B, Page.error(404));
    assertThat(idOf(B)).isEqualTo(NO_CHANGE);
  }

  @Test
  void twoMirrorsDoNotFillOneEntryAtOnce() {
    String id = idOf(A);

    assertThat(idOf(B)).isEqualTo(NO_CHANGE);
    now = now.plusSeconds(11);
    assertThat(idOf(B)).isEqualTo(id);
  }

  @Test
  void everyLineIsAnsweredWhateverGoesWrong() throws IOException {
    CountDownLatch never = new CountDownLatch(1);
    Checks broken =
        request -> {
          try {
            if (request.url().endsWith("hang")) {
              never.await();
            }
          } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
          }
          throw new IllegalStateException("broken");
        };
    helper = helper(List.of(), 0, broken, Duration.ofMillis(50));
    assertThat(idOf(LINK + "hang")).isEqualTo(NO_CHANGE);
    never.countDown();
    helper = helper(List.of(), 0, broken, PATIENT);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    String lines =
        "1\n2 nonsense\n3 "
            + line(LINK + 1)
            + "\n4 "
            + line(A + " x")
            + "\n5 "
            + A
            + " word PURGE 1 - - - - - a%20b\n";

    helper.serve(
        new BufferedReader(new StringReader(lines)), new PrintStream(out, true, ISO_8859_1));

    assertThat(out.toString(ISO_8859_1).lines())
        .containsExactlyInAnyOrder("1 ERR", "2 ERR", "3 ERR", "4 ERR", "5 OK store-id=a%20b");
  }

  @ParameterizedTest
  @CsvSource({
    "0, 'while read -r u rest; do case $u in *die) exit;; esac; echo \"OK store-id=$u-$rest\";"
        + " done'",
    "5, 'while read -r c u rest; do case $u in *die) exit;; esac; echo \"$c OK store-id=$u-$rest\";"
        + " done'"
  })
  void otherUrlsGoToTheOperatorsHelperWhichIsStartedAgainIfItDies(int concurrency, String script) {
    helper = helper(List.of("sh", "-c", script), concurrency, this::answer, PATIENT);

    assertThat(ask(line("http://c.test/1") + " theirs"))
        .isEqualTo("OK store-id=http://c.test/1-theirs");
    assertThat(ask(line("http://c.test/die"))).isEqualTo(NO_CHANGE);
    assertThat(ask(line("http://c.test/2"))).isEqualTo("OK store-id=http://c.test/2-");
  }

  private void assertAskedOnlyOnce(String answer) {
    long checks = originChecks();
    assertThat(idOf(B)).isEqualTo(answer);
    assertThat(originChecks()).isEqualTo(checks).isBetween(3L, 8L);
  }

  private static String forged(int start, int length) {
    return BODY.substring(0, start) + "y".repeat(length) + BODY.substring(start + length);
  }

  private void assertWithdrawn(Tuning.Applied rule, String url) {
    assertThat(sent).anyMatch(request -> request.url().equals(Checks.WITHDRAW + rule.domain()));
    start();
    assertThat(idOf(url)).as("for a later helper too").isEqualTo(NO_CHANGE);
  }

  private String fillFromA(Page page) {
    origins.put(A, page);
    String id = idOf(A);
    cache.put(id, page);
    return id;
  }

  private long originChecks() {
    return sent.stream().filter(request -> request.source() == Checks.Source.ORIGIN).count();
  }

  private String idOf(String url) {
    return Percent.decode(ask(line(url)).replaceFirst("OK store-id=(\\S+) .*", "$1"));
  }

  private String ask(String line) {
    return helper.answer(HelperRequest.parse(line, "word")).join();
  }

  private static String line(String url) {
    return url + " word GET 1 - - - apt/2%20(x) - -";
  }

  private StoreIdHelper helper(List<String> theirs, int concurrency, Checks squid, Duration limit) {
    Manifest manifest =
        new Manifest(
            Manifest.VERSION, "", List.of(1), "word", marks.toString(), 1, concurrency, RULES);
    return new StoreIdHelper(manifest, theirs, process -> squid, () -> now, limit);
  }

  private static Tuning.Applied rule(Kind kind, String suffix, String... roots) {
    Change change =
        new Change(
            kind,
            new Scope(List.of(roots), new Shape(Shape.Mark.NONE, suffix)),
            List.of("sig"),
            true,
            0,
            0);
    return new Tuning.Applied(change.id(), change, kind.label() + Checks.DOMAIN, 0);
  }

  private Checks.Answer answer(Checks.Request request) {
    sent.add(request);
    Page page =
        (request.source() == Checks.Source.CACHE ? cache : origins)
            .getOrDefault(request.url(), Page.error(504));
    Matcher range = Pattern.compile("Range: bytes=(\\d+)").matcher(request.headers());
    boolean partial = page.status == 200 && page.ranges && range.find();
    int start = partial ? Integer.parseInt(range.group(1)) : 0;
    String read =
        page.body.substring(start, (int) Math.min(page.body.length(), start + request.maxBytes()));
    return new Checks.Answer(
        partial ? 206 : page.status,
        page.with(partial ? "content-range" : "content-length", "/" + page.body.length()).headers,
        read.length(),
        sha256(read));
  }

  private static String sha256(String text) {
    try {
      return HexFormat.of()
          .formatHex(MessageDigest.getInstance("SHA-256").digest(text.getBytes(ISO_8859_1)));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError(e);
    }
  }
}
