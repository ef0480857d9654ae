package io.squidpilot.engine.adaptive;

import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.cache.Policy;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.state.Column;
import io.squidpilot.engine.state.Columns;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class AdaptivePolicyTest {
  private static final int OBJECTS = 200;

  @ParameterizedTest
  @ValueSource(strings = {"auto", "hits", "bytes", "time", "blend"})
  void decidesTheFirstHalfOfALogWithoutRegardToTheSecond(String goal) {
    List<Boolean> calm = replayWithHindsight(goal, 0);
    List<Boolean> upset = replayWithHindsight(goal, 10_000);

    assertThat(upset.subList(0, 10_000)).isEqualTo(calm.subList(0, 10_000));
    assertThat(upset).isNotEqualTo(calm);
  }

  @Test
  void eachGoalWinsByItsOwnMeasureAndABlendLiesBetween() {
    Saved hits = replayMixedObjects("hits");
    Saved bytes = replayMixedObjects("bytes");
    Saved time = replayMixedObjects("time");
    Saved blend = replayMixedObjects("blend");

    assertThat(hits.requests()).isGreaterThan(time.requests());
    assertThat(bytes.bytes()).isGreaterThan(time.bytes());
    assertThat(time.millis()).isGreaterThan(Math.max(hits.millis(), bytes.millis()));
    assertThat(blend.requests()).isStrictlyBetween(bytes.requests(), hits.requests());
    assertThat(blend.bytes()).isStrictlyBetween(hits.bytes(), bytes.bytes());
  }

  @Test
  void learnsToRefuseWhatOnlyACrawlerAsksForWhileJustShortOfFull() {
    Bench bench = Bench.adaptive("hits", OBJECTS);
    int admitted = 0;
    // Ids are dense, as a driver makes them, and become so many that only some are watched.
    for (int i = 0; i < 80_000; i++) {
      bench.browse(0, 2);
      bench.cache.setCapacity(OBJECTS * Bench.SIZE * 102 / 100);
      Request crawled = Bench.request(10_000 + i, Bench.SIZE);
      crawled.client = 1;
      admitted += i >= 10_000 && bench.cache.admits(crawled) ? 1 : 0;
      bench.cache.setCapacity(OBJECTS * Bench.SIZE);
      bench.cache.access(crawled);
    }
    assertThat(admitted).isLessThan(100);

    bench.cache.setCapacity(2 * OBJECTS * Bench.SIZE);
    assertThat(bench.cache.admits(Bench.request(bench.newId(), Bench.SIZE))).isTrue();
  }

  @Test
  void askingAboutAnObjectChangesNothing() {
    Bench asked = Bench.adaptive("hits", OBJECTS);
    Bench quiet = Bench.adaptive("hits", OBJECTS);
    for (int i = 0; i < 5000; i++) {
      asked.cache.admits(Bench.request(i, 5000));
      assertThat(asked.browse(0, 1)).isEqualTo(quiet.browse(0, 1));
    }
  }

  @Test
  void keepsAnAnnouncedObjectUntilItIsWithdrawn() {
    Bench bench = settled();
    Request release = Bench.request(bench.newId(), 10 * Bench.SIZE);
    assertThat(bench.cache.admits(release)).isFalse();

    bench.cache.policy().onAnnounce(release.id, 100);
    bench.cache.access(release);
    bench.browse(0, 20_000);
    assertThat(bench.cache.holds(release.id)).isTrue();
    assertThat(bench.cache.policy().explain(release.id))
        .contains(new Policy.Term("requests still announced by the table", 99));

    bench.cache.policy().onAnnounce(release.id, 0);
    bench.browse(0, 1000);
    assertThat(bench.cache.holds(release.id)).isFalse();
  }

  @Test
  void explainsARankByTermsThatMultiplyToIt() {
    Policy policy = settled().cache.policy();
    Map<String, Double> terms =
        policy.explain(0).stream().collect(Collectors.toMap(Policy.Term::name, Policy.Term::value));
    double hits = terms.getOrDefault("hits expected in a million requests", 0.0);
    double saving = terms.getOrDefault("requests that a hit saves", 0.0);
    double size = terms.getOrDefault("MiB that it takes", 0.0);

    // The most popular object gets log 2 / log 10,000 of the requests.
    assertThat(hits).isBetween(75_000 / 2.0, 75_000 * 2.0);
    assertThat(hits * saving / size / policy.rank(0)).isBetween(0.999, 1.001);
  }

  @Test
  void goesOnAfterARestartAsIfThereHadBeenNone() {
    Bench before = settled();
    Bench after = settled();
    Cache resumed = Bench.adaptive("hits", OBJECTS).cache;
    Columns saved = before.cache.columns();
    resumed
        .columns()
        .savedColumns()
        .forEach(
            (name, column) -> {
              Column from = Objects.requireNonNull(saved.savedColumns().get(name));
              IntStream.range(0, 10_000).forEach(id -> column.setBits(id, from.bits(id)));
            });
    resumed
        .columns()
        .savedTotals()
        .forEach(
            (name, values) ->
                System.arraycopy(
                    Objects.requireNonNull(saved.savedTotals().get(name)),
                    0,
                    values,
                    0,
                    values.length));
    resumed.resume(10_000);

    long hits =
        IntStream.range(0, 5000)
            .filter(i -> resumed.access(Bench.request(after.popularId(0), Bench.SIZE)))
            .count();

    assertThat(hits - before.browse(0, 5000)).isBetween(-15L, 15L);
  }

  private record Saved(long requests, long bytes, long millis) {}

  private static Bench settled() {
    Bench bench = Bench.adaptive("hits", OBJECTS);
    bench.browse(0, 30_000);
    return bench;
  }

  private static Saved replayMixedObjects(String goal) {
    Bench bench = Bench.adaptive(goal, OBJECTS);
    long requests = 0;
    long bytes = 0;
    long millis = 0;
    for (int i = 0; i < 30_000; i++) {
      Request request = mixedObject(bench.popularId(0));
      if (bench.cache.access(request)) {
        requests++;
        bytes += request.size;
        millis += request.elapsedMillis;
      }
    }
    return new Saved(requests, bytes, millis);
  }

  private static Request mixedObject(int id) {
    Request request = Bench.request(id, 100L << (id % 7));
    request.elapsedMillis = id % 5 == 0 ? 2000 : 20;
    return request;
  }

  /** Fills in the fields that only yardsticks may read, which the second half changes. */
  private static List<Boolean> replayWithHindsight(String goal, int popularInSecondHalf) {
    Bench bench = Bench.adaptive(goal, OBJECTS);
    Request[] log = new Request[20_000];
    Arrays.setAll(log, i -> mixedObject(bench.popularId(i < 10_000 ? 0 : popularInSecondHalf)));
    Map<Integer, Integer> following = new HashMap<>();
    for (int i = log.length - 1; i >= 0; i--) {
      Integer next = following.put(log[i].id, i);
      if (next != null) {
        log[i].next = next + 1L;
        log[i].remaining = log[next].remaining + 1;
      }
    }
    return Stream.of(log).map(bench.cache::access).toList();
  }

  @Test
  void forBytesAnObjectIsWorthWhatItsHitsSend() {
    Bench bench = Bench.adaptive("bytes", OBJECTS);
    long[] sent = {Bench.SIZE, Bench.SIZE / 8, 8 * Bench.SIZE};
    for (int i = 0; i < 30; i++) {
      Request request = Bench.request(i % 3, Bench.SIZE);
      request.sent = sent[request.id];
      bench.cache.access(request);
    }

    assertThat(savingOf(bench, 1) / savingOf(bench, 0)).isBetween(0.11, 0.14);
    assertThat(savingOf(bench, 2)).isEqualTo(savingOf(bench, 0));
  }

  private static double savingOf(Bench bench, int id) {
    return bench.cache.policy().explain(id).stream()
        .filter(term -> term.name().equals("MiB that a hit saves"))
        .findAny()
        .orElseThrow()
        .value();
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "hits", "bytes"})
  void aNewCacheKeepsWhatWasRequestedAgainThroughItsFirstScan(String goal) {
    Bench bench = Bench.adaptive(goal, 120);
    IntStream.range(0, 30).forEach(i -> bench.access(i % 10));

    IntStream.range(0, 160).forEach(i -> bench.access(bench.newId()));

    assertThat(IntStream.range(0, 10)).allMatch(bench.cache::holds);
  }
}
