package io.squidpilot.engine.tune;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class MirrorFinderTest {
  private static final String A = "http://a.test/debian/";
  private static final String B = "http://b.test/pub/linux/debian/";
  private static final String C = "http://c.test/";
  private static final String DEB = "pool/main/p#/p#_1.#-1_amd64.deb";

  private final Traffic traffic = new Traffic();

  @ParameterizedTest
  @ValueSource(
      strings = {
        DEB,
        "9/os/Packages/p#-1.#-1.x86_64.rpm",
        "org/group/p#/1.#/p#-1.#.jar",
        "crates/p#/1.#.0/download",
        "core/os/p#-1:2.#+r2-1-any.pkg.tar.zst",
        "by-hash/SHA256/#0123456789abcdef0123456789abcdef"
      })
  void hostsWithTheSameFilesUnderOtherPrefixesShareNewFilesToo(String layout) {
    List.of(A, B, C).forEach(root -> files(root, layout, "body", get -> {}));
    String next = layout.replace("#", "9");

    assertThat(traffic.shares(A + next, B + next)).isTrue();
    assertThat(traffic.shares(A + next, C + next)).isTrue();
    assertThat(traffic.shares(A + next, "http://d.test/debian/" + next)).isFalse();
    assertThat(traffic.shares(A + next + ".asc", B + next + ".asc")).isFalse();
    assertThat(traffic.findings().get(0).bytes()).isEqualTo(2 * (4 * 100_000 + 6));
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 8 * Traffic.MIB})
  void aRebuildWithTheSamePathsLengthsAndEtagsIsLeftOut(long extra) {
    files(A, DEB, "body", get -> get.length += extra);
    files(B, DEB, "body", get -> get.length += extra);
    files(C, DEB, "rebuilt", get -> get.length += extra);

    assertThat(rules())
        .singleElement()
        .extracting(rule -> rule.scope().roots())
        .isEqualTo(List.of(A + "pool/", B + "pool/"));
  }

  @Test
  void oneFileThatDiffersOutweighsAllThatAgree() {
    files(A, DEB, "body", get -> {});
    files(B, DEB, "body", get -> {});
    traffic.get(A + DEB.replace("#", "7"), "one");
    traffic.get(B + DEB.replace("#", "7"), "another");

    assertThat(traffic.findings()).isEmpty();
  }

  @Test
  void withoutBodiesThereIsOnlyASuspicion() {
    List.of(A, B).forEach(root -> files(root, DEB, "body", get -> {}));
    traffic.readable = false;

    assertThat(traffic.findings())
        .singleElement()
        .matches(finding -> finding.kind().equals("mirror") && !finding.applicable());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "v3.#/main/APKINDEX.tar.gz",
        "9.#/repodata/repomd.xml",
        "p/1.#-SNAPSHOT/p-1.#-SNAPSHOT.jar",
        "d#/logo.png"
      })
  void whatMayChangeUnderItsNameIsNotSafe(String layout) {
    List.of(A, B).forEach(root -> files(root, layout, "body", get -> {}));

    assertThat(rules()).isEmpty();
  }

  @Test
  void filesThatAreFreshOnlyBrieflyAreIndexes() {
    List.of(A, B).forEach(root -> files(root, DEB, "body", get -> get.lifetime = 60));

    assertThat(rules()).isEmpty();
  }

  @Test
  void clearTextIsNeverServedForHttps() {
    List.of(A, "https://b.test/debian/").forEach(root -> files(root, DEB, "body", get -> {}));

    assertThat(rules()).isEmpty();
  }

  @Test
  void mirrorsThatCannotConfirmACopyAreNotWorthARule() {
    List.of(A, B).forEach(root -> files(root, DEB, "body", get -> {}));
    traffic.check = Bodies.Check.WHOLE_BODY;

    assertThat(traffic.findings())
        .singleElement()
        .matches(finding -> !finding.safe() && finding.risk().contains("Range"));
  }

  @Test
  void anAppliedRuleIsNotFoundAgainAndTakesInANewMirror() {
    List.of(A, B).forEach(root -> files(root, DEB, "body", get -> {}));
    traffic.history = new Analysis.History(rules(), List.of());
    assertThat(traffic.findings()).isEmpty();

    Traffic later = new Traffic();
    later.history = traffic.history;
    for (int i = 0; i < 3; i++) {
      later.get(A + DEB.replace("#", "1" + i), "body" + i);
      later.get(C + DEB.replace("#", "1" + i), "body" + i);
    }

    assertThat(later.safeChanges().get(0).scope().roots()).containsExactly(A, B, C);
  }

  private List<Change> rules() {
    return traffic.safeChanges().stream().filter(change -> change.kind() == Kind.MIRROR).toList();
  }

  private void files(String root, String layout, String body, Consumer<Traffic.Get> details) {
    for (int i = 0; i < 4; i++) {
      int number = i;
      traffic.get(
          root + layout.replace("#", "" + i),
          body + i,
          details.andThen(get -> get.length += number));
    }
  }
}
