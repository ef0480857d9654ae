package io.squidpilot.engine.tune;

import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.engine.tune.Sighting.Restriction;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

final class QueryFinderTest {
  private static final String FILES = "https://cdn.test/files/";

  private final Traffic traffic = new Traffic();
  private final Random random = new Random(1);

  @ParameterizedTest
  @ValueSource(
      strings = {
        "X-Amz-Algorithm=AWS4&X-Amz-Date=#&X-Amz-Signature=#",
        "sv=2024-05-04&sp=r&se=#&sig=#%3D",
        "__token__=exp=#~acl=/*~hmac=#",
        "bodilu=#&kef=#",
        "utm_source=#",
        "#"
      })
  void parametersThatChangeWhileTheBodyDoesNotAreLearntAndNeverShown(String style) {
    String link = link("a.zip", style);
    traffic.get(link, "a");
    links("a.zip", style, get -> {});

    assertThat(traffic.shares(link("new.zip", style), link("new.zip", style))).isTrue();
    assertThat(traffic.shares(link("a.zip", style), link("b.zip", style))).isFalse();
    assertThat(traffic.findings().toString()).doesNotContainPattern("\\p{XDigit}{16}");
    assertThat(traffic.findings().get(0).bytes()).isEqualTo(300_000);
  }

  @ParameterizedTest
  @ValueSource(strings = {"exp=@~acl=/*~hmac=#", "#/@", "@/#", "#,@", "token/#", "eyJ#.#"})
  void tokensInThePathAreLearntAndNeverShown(String style) {
    for (int i = 0; i < 3; i++) {
      traffic.get(signed(style, "a.zip"), "a");
    }

    assertThat(traffic.shares(signed(style, "new.zip"), signed(style, "new.zip"))).isTrue();
    assertThat(traffic.shares(signed(style, "a.zip"), signed(style, "b.zip"))).isFalse();
    assertThat(traffic.shares(signed(style, "1/a.zip"), signed(style, "2/a.zip"))).isFalse();
    assertThat(traffic.safeChanges()).noneMatch(rule -> rule.covers(FILES + "a.zip"));
    assertThat(traffic.findings().toString()).doesNotContainPattern("\\p{XDigit}{16}");
  }

  @Test
  void aDirectoryThatLooksLikeATokenButPicksTheBodyStaysInTheKey() {
    List<String> builds =
        List.of(signed("token/#", "a.zip"), signed("token/#", "a.zip"), signed("token/#", "a.zip"));
    for (int i = 0; i < 9; i++) {
      traffic.get(builds.get(i % 3) + "?sig=" + i, "body" + i % 3);
    }

    assertThat(traffic.shares(builds.get(0) + "?sig=a", builds.get(0) + "?sig=b")).isTrue();
    assertThat(traffic.shares(builds.get(0) + "?sig=a", builds.get(1) + "?sig=b")).isFalse();
  }

  @Test
  void aRuleCoversOnlyTheHostDirectoryAndTypeOfItsEvidence() {
    links("data", "sig=#", get -> {});

    assertThat(traffic.safeChanges().get(0))
        .matches(rule -> rule.covers(FILES + "more/data?sig=1"))
        .satisfies(
            rule ->
                assertThat(
                        List.of(
                            FILES + "data",
                            FILES + "page.html?sig=1",
                            FILES + "../private/data?sig=1",
                            FILES + "%2e%2E%2Fdata?sig=1",
                            "https://cdn.test/other/data?sig=1",
                            "http://cdn.test/files/data?sig=1",
                            "https://cdn.test.evil.test/files/data?sig=1"))
                    .noneMatch(rule::covers));
  }

  @ParameterizedTest
  @ValueSource(longs = {100_000, 8 * Traffic.MIB})
  void aParameterThatPicksAmongBodiesOfOneLengthAndEtagStaysInTheKey(long length) {
    for (int i = 0; i < 9; i++) {
      traffic.get(
          link("get", "build=" + i % 3 + "&sig=#"), "body" + i % 3, get -> get.length = length);
    }

    assertThat(traffic.shares(link("get", "build=7&sig=#"), link("get", "build=7&sig=#"))).isTrue();
    assertThat(traffic.shares(link("get", "build=7&sig=#"), link("get", "build=8&sig=#")))
        .isFalse();
  }

  @Test
  void aQueryThatAlwaysPicksTheBodyIsNoFinding() {
    for (int i = 0; i < 5; i++) {
      traffic.get(link("get", "sig=#"), "body" + i);
    }

    assertThat(traffic.findings()).isEmpty();
  }

  @Test
  void hexInThePathDoesNotVouchForBodiesWhoseSamplesDiffer() {
    for (int i = 0; i < 12; i++) {
      traffic.get(
          link("0123456789abcdef".repeat(2) + "/disk.img", "k=#"),
          "body" + i,
          get -> get.length = 8 * Traffic.MIB);
    }

    assertThat(traffic.findings()).noneMatch(finding -> finding.kind().equals("query"));
  }

  @Test
  void oneDirectoryWhereTheQueryMattersDoesNotSpoilAnother() {
    links("fixed/a", "sig=#", get -> {});
    for (int i = 0; i < 3; i++) {
      traffic.get(link("made/b", "sig=#"), "body" + i);
    }

    assertThat(traffic.shares(link("fixed/c", "sig=#"), link("fixed/c", "sig=#"))).isTrue();
    assertThat(traffic.shares(link("made/b", "sig=#"), link("made/b", "sig=#"))).isFalse();
  }

  @Test
  void etagsThatChangeWithEachLinkAreLeftOutOfTheId() {
    links("small", "sig=#", get -> get.etag = "\"" + random.nextLong() + "\"");
    links(
        "large",
        "sig=#",
        get -> {
          get.etag = "\"" + random.nextLong() + "\"";
          get.length = 8 * Traffic.MIB;
        });

    assertThat(traffic.safeChanges())
        .filteredOn(change -> change.kind() == Kind.QUERY)
        .singleElement()
        .matches(rule -> !rule.validatorsAgree());
  }

  @Test
  void equalLengthsAndEtagsOfTimeAndSizeAreNoEvidence() {
    links("a.zip", "sig=#", get -> {});
    traffic.readable = false;

    assertThat(traffic.findings())
        .singleElement()
        .matches(finding -> finding.kind().equals("query") && !finding.applicable());
  }

  @ParameterizedTest
  @EnumSource(names = {"FAILED", "WHOLE_BODY"})
  void linksThatCannotBeCheckedAreNotSafe(Bodies.Check answer) {
    links("a.zip", "sig=#", get -> {});
    traffic.check = answer;

    assertThat(traffic.findings())
        .singleElement()
        .matches(finding -> finding.applicable() && !finding.safe());
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "NONE")
  void whatIsNotForEveryoneIsNeverShared(Restriction restriction) {
    links("a.zip", "sig=#", get -> get.restriction = restriction);

    assertThat(traffic.findings()).noneMatch(TuneFinding::applicable);
  }

  @Test
  void aRuleThatWasWithdrawnIsNeverSafeAgain() {
    links("a.zip", "sig=#", get -> {});
    traffic.history = new Analysis.History(List.of(), traffic.safeChanges());

    assertThat(traffic.findings())
        .singleElement()
        .matches(finding -> !finding.safe() && finding.risk().contains("withdrawn"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"a\"b", "a b", "a\\b", "a$b", "a#b", "(a|b)", "a\nhttp_access"})
  void noOddCharacterOfAUrlReachesSquidConf(String directory) {
    links("../" + directory + "/a.zip", "sig=#", get -> {});
    for (int i = 0; i < 3; i++) {
      traffic.get("https://other.test/" + directory + "/a.zip?sig=" + i, "a");
    }

    assertThat(traffic.findings())
        .isNotEmpty()
        .flatMap(TuneFinding::lines)
        .noneMatch(line -> line.contains(directory));
  }

  private void links(String path, String style, Consumer<Traffic.Get> details) {
    for (int i = 0; i < 3; i++) {
      traffic.get(link(path, style), path.substring(0, 1), details);
    }
  }

  /** Each @ becomes a time. */
  private String signed(String style, String name) {
    String time = Integer.toString(1_900_000_000 + random.nextInt(1_000_000));
    return link("", style.replace("@", time)).replace("?", "") + "/" + name;
  }

  /** Each # becomes a random value. */
  private String link(String path, String style) {
    return FILES
        + path
        + "?"
        + style.replace("#", "%016x%016x".formatted(random.nextLong(), random.nextLong()));
  }
}
