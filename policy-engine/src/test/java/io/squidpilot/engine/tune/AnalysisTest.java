package io.squidpilot.engine.tune;

import static io.squidpilot.engine.tune.Traffic.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.engine.tune.Sighting.Restriction;
import io.squidpilot.engine.tune.Sighting.Result;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The findings that share nothing, and the table behind them all. */
final class AnalysisTest {
  private static final String URL = "http://a.test/tool-1.2.tar";

  private final Traffic traffic = new Traffic();

  @Test
  void aLargeObjectRaisesTheLimitUnlessTheDiskIsTooSmallForIt() {
    repeat(3, get -> get.length = 6 * MIB);

    assertThat(only("too-large", 12 * MIB, true).lines())
        .containsExactly("maximum_object_size 65536 KB");
    traffic.store = new Analysis.Store(4 * MIB, 20 * MIB, 0);
    assertThat(only("too-large", 12 * MIB, false).applicable()).isFalse();
  }

  @Test
  void rangesThatAddUpToSeveralFilesAreFetchedWhole() {
    repeat(8, get -> get.sent = 50_000);

    assertThat(only("range", 300_000, true).lines())
        .anyMatch(line -> line.startsWith("range_offset_limit none"));
  }

  @Test
  void aFewSmallRangesOfALargeFileAreLeftAlone() {
    repeat(
        50,
        get -> {
          get.length = 100 * MIB;
          get.sent = 8192;
        });

    assertThat(traffic.findings()).isEmpty();
  }

  @Test
  void rangesBesideAFileThatCannotBeStoredAreOnlyExplained() {
    repeat(8, get -> get.sent = 50_000);
    traffic.get(
        "http://a.test/live.tar",
        "",
        get -> {
          get.sent = 10;
          get.etag = "";
        });

    assertThat(only("range", 300_000, false).applicable()).isFalse();
  }

  @Test
  void downloadsThatAreBrokenOffAreFinished() {
    repeat(
        3,
        get -> {
          get.result = Result.ABORTED;
          get.length = 6 * MIB;
          get.sent = 4 * MIB;
        });

    assertThat(traffic.findings())
        .filteredOn(finding -> finding.kind().equals("aborted"))
        .flatMap(TuneFinding::lines)
        .containsExactly("maximum_object_size 8192 KB", "quick_abort_min 8192 KB");
  }

  @Test
  void simultaneousMissesAreCollapsed() {
    repeat(3, get -> get.elapsedMillis = 5000);

    assertThat(only("simultaneous", 200_000, false).lines()).contains("collapsed_forwarding on");
  }

  @Test
  void reloadsBecomeRevalidations() {
    repeat(3, get -> get.reload = true);

    assertThat(only("reload", 200_000, false).lines().get(0)).endsWith("reload-into-ims");
  }

  @Test
  void varyIsExplained() {
    repeat(3, get -> get.vary = "user-agent");

    assertThat(only("vary", 200_000, false).risk()).contains("user-agent");
  }

  @ParameterizedTest
  @CsvSource({"REVALIDATED, etag, 0", "RESENT, etag, 300000", "FETCHED, '', 300000"})
  void aVersionedFileThatNeverChangesGetsALongLife(Result again, String etag, long bytes) {
    repeat(1, get -> get.etag = etag);
    repeat(
        3,
        get -> {
          get.etag = etag;
          get.result = again;
        });

    assertThat(only("unchanging", bytes, false).lines().get(0))
        .startsWith("refresh_pattern ^http://a[.]test/");
  }

  @Test
  void whatWasOnlyEvictedIsNoFinding() {
    repeat(5, get -> {});

    assertThat(traffic.findings()).isEmpty();
  }

  @Test
  void anIndexThatChangedAfterUncheckedHitsIsAlwaysRevalidated() {
    String index = "http://a.test/dists/InRelease";
    traffic.get(index, "old");
    traffic.get(index, "old", get -> get.result = Result.HIT);
    traffic.get(
        index,
        "new",
        get -> {
          get.result = Result.RESENT;
          get.etag = "new";
        });

    assertThat(only("stale", 100_000, true).lines())
        .containsExactly("refresh_pattern ^http://a[.]test/[^?]*InRelease$ 0 0% 0");
  }

  @ParameterizedTest
  @CsvSource({"PRIVATE, private", "NO_STORE, no-store", "AUTHORIZED, authorized"})
  void restrictedRepliesAreOnlyExplainedHoweverLarge(Restriction restriction, String kind) {
    repeat(
        3,
        get -> {
          get.restriction = restriction;
          get.length = 6 * MIB;
        });

    assertThat(only(kind, 12 * MIB, false).applicable()).isFalse();
  }

  @Test
  void tunnelsAreListedByVolume() {
    traffic.get("small.test:443", "", get -> get.result = Result.TUNNELLED);
    traffic.get(
        "large.test:443",
        "",
        get -> {
          get.result = Result.TUNNELLED;
          get.length = MIB;
        });

    assertThat(traffic.findings())
        .noneMatch(TuneFinding::applicable)
        .map(TuneFinding::summary)
        .satisfiesExactly(
            first -> assertThat(first).contains("large.test"),
            second -> assertThat(second).contains("small.test"));
  }

  @Test
  void aDiskThatIsMissingOrTooSmallIsNamed() {
    repeat(3, get -> {});

    traffic.store = new Analysis.Store(4 * MIB, 0, 0);
    assertThat(only("disk", 200_000, false).risk()).contains("cache_dir aufs");
    traffic.store = new Analysis.Store(4 * MIB, 20 * MIB, 150_000);
    assertThat(only("disk", 150_000, false).summary()).contains("too small");
  }

  @Test
  void theTableStaysWithinItsBoundAndKeepsWhatCostMost() {
    ResourceTable table = new ResourceTable(100_000);
    for (int i = 0; i < 20_000; i++) {
      table.add(fetched(URL + i, i, i == 0 ? 10 * MIB : 1000));
      assertThat(table.weight()).isLessThanOrEqualTo(100_000);
    }

    assertThat(table.snapshot().resources()).anyMatch(kept -> kept.url.equals(URL + 0));
  }

  @Test
  void aFloodOfSmallUrlsIsCountedButOnlyItsStartIsRemembered() {
    ResourceTable table = new ResourceTable(ResourceTable.DEFAULT_BYTES);
    for (int i = 0; i < 3000; i++) {
      table.add(fetched(URL + i, 5000, 1000));
    }
    table.add(fetched(URL + "large", 5000, MIB));
    table.add(fetched(URL + "later", 6000, 1000));

    assertThat(table.snapshot().originBytes()).isEqualTo(3001 * 1000 + MIB);
    assertThat(table.snapshot().resources())
        .extracting(kept -> kept.url)
        .hasSize(2002)
        .contains(URL + "large", URL + "later");
  }

  private static Sighting fetched(String url, long millis, long size) {
    return new Sighting(
        url, Result.FETCHED, millis, 1, size, false, false, Sighting.Reply.ofSize(size));
  }

  private void repeat(int times, Consumer<Traffic.Get> details) {
    for (int i = 0; i < times; i++) {
      traffic.get(URL, "body", details);
    }
  }

  private TuneFinding only(String kind, long bytes, boolean safe) {
    assertThat(traffic.findings())
        .singleElement()
        .extracting(TuneFinding::kind, TuneFinding::bytes, TuneFinding::safe)
        .containsExactly(kind, bytes, safe);
    return traffic.findings().get(0);
  }
}
