package io.squidpilot.engine.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.cache.Learning;
import io.squidpilot.engine.cache.Policy;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.classifier.Model;
import io.squidpilot.engine.classifier.ModelUser;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class PredictivePoliciesTest {
  private static final long CAPACITY = 200_000;
  private static final Trace TRACE = Trace.skewed(1, 2000, 12_000);

  @ParameterizedTest
  @ValueSource(strings = {"ipgdsf", "nb-awrp-da", "lhd", "ipgdsf-oracle"})
  void onlyAnOracleBeatsTheCachedShareOfRandomRequests(String policy) {
    Random random = new Random(1);
    List<Request> requests =
        IntStream.range(0, 20_000)
            .mapToObj(i -> Trace.request(random.nextInt(4000), i, random))
            .toList();
    requests.forEach(request -> request.size = 1);
    Trace trace = Trace.of(requests);

    double hits = trace.ratios(trace.hits(policy, 400)).hits();

    // The share is 10 %, and three standard errors are 0.64 points.
    assertThat(hits > 10.64).isEqualTo(policy.endsWith("oracle"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ipgdsf", "nb-awrp-da", "lhd", "ipgdsf-oracle"})
  void onlyAnOracleDecidesByTheSecondHalf(String policy) {
    List<Request> mixed =
        new ArrayList<>(Trace.skewed(1, 2000, 12_000).requests().subList(0, 6000));
    mixed.addAll(Trace.skewed(2, 300, 12_000).requests().subList(6000, 12_000));

    BitSet firstHalf = Trace.of(mixed).hits(policy, CAPACITY).get(0, 6000);

    assertThat(firstHalf.equals(TRACE.hits(policy, CAPACITY).get(0, 6000)))
        .isNotEqualTo(policy.endsWith("oracle"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"nb-awrp-da", "nb-awrp-da:aging=now", "nb-awrp-da:aging=request", "ipgdsf"})
  void evictsWhatAScanOfAllKeysWould(String policy) {
    Cache cache = TRACE.newCache(policy, CAPACITY);
    for (Request request : TRACE.requests()) {
      if (!cache.record(request)) {
        cache.insert(request);
      }
      while (cache.usedBytes() > CAPACITY) {
        double least =
            IntStream.range(0, TRACE.objects())
                .filter(cache::holds)
                .mapToDouble(cache.policy()::rank)
                .min()
                .orElseThrow();
        assertThat(cache.policy().rank(cache.evict(1))).isBetween(least, least * (1 + 1 / 32.0));
      }
    }
  }

  @Test
  void agingEvictsAOncePopularObjectLongBeforeThePrintedKeyWould() {
    int printed = stayOfAOncePopularObject("nb-awrp-da:aging=now");
    int byDefault = stayOfAOncePopularObject("nb-awrp-da");
    int inFull = stayOfAOncePopularObject("nb-awrp-da:aging=request");

    assertThat(byDefault).isLessThan(printed / 2);
    assertThat(inFull).isBetween(500, byDefault / 2);
  }

  @Test
  void theForecastGainsOnBothMeasuresWherePopularityLastsAndSizesAreAlike() {
    Random random = new Random(1);
    Trace trace =
        Trace.of(
            IntStream.range(0, 20_000)
                .mapToObj(i -> Trace.request((int) Math.pow(5000, random.nextDouble()), i, random))
                .toList());
    trace.requests().forEach(request -> request.size = 1000 + request.size / 4);
    Trace.Ratios with = trace.ratios(trace.hits("ipgdsf", CAPACITY));
    Trace.Ratios without = trace.ratios(trace.hits("gdsf-sharp", CAPACITY));

    assertThat(with.hits()).isGreaterThan(without.hits());
    assertThat(with.bytes()).isGreaterThan(without.bytes());
  }

  @Test
  void lhdLearnsToKeepPartOfALoopThatLruAlwaysMisses() {
    Random random = new Random(1);
    Trace loop =
        Trace.of(
            IntStream.range(0, 30_000).mapToObj(i -> Trace.request(i % 200, i, random)).toList());
    loop.requests().forEach(request -> request.size = 1);

    assertThat(loop.hits("lru", 150).cardinality()).isZero();
    assertThat(loop.ratios(loop.hits("lhd", 150)).hits()).isBetween(50.0, 75.0);
  }

  @Test
  void anAnnouncementSavesAColdObjectUntilItIsWithdrawn() {
    assertThat(holdsAColdObject()).isFalse();
    assertThat(holdsAColdObject(500)).isTrue();
    assertThat(holdsAColdObject(500, 0)).isFalse();
  }

  @Test
  void anAnnouncementIsCountedDownByRequests() {
    Cache cache = TRACE.newCache("ipgdsf", CAPACITY);
    Request request = TRACE.requests().get(0);
    cache.policy().onAnnounce(request.id, 40);
    IntStream.range(0, 3).forEach(i -> cache.access(request));

    assertThat(cache.policy().explain(request.id))
        .last()
        .extracting(Policy.Term::value)
        .isEqualTo(37.0);
  }

  @Test
  void theForecastLearnsThatOneTimersDoNotReturnAndReportsAFall() {
    Cache cache = PolicySpec.parse("ipgdsf:refresh=4000").newCache(CAPACITY, Runnable::run);
    cache.columns().ensureIds(42_000);
    Random random = new Random(1);
    IntStream.range(0, 40_000)
        .forEach(i -> cache.access(Trace.request(i % 2 == 0 ? random.nextInt(20) : i, i, random)));

    Learning steady = cache.policy().learning().orElseThrow();
    assertThat(steady.trigger()).isEqualTo("interval");
    assertThat(steady.outcome()).map(Policy.Term::value).containsExactly(100.0, 0.0);
    assertThat(cache.policy().explain(39_999))
        .last()
        .satisfies(ff -> assertThat(ff.value()).isCloseTo(0, within(0.01)));

    IntStream.range(40_000, 41_000).forEach(i -> cache.access(Trace.request(i, i, random)));
    assertThat(cache.policy().learning().orElseThrow().trigger()).isEqualTo("degradation");
  }

  @Test
  void isPlainAwrpUntilTheBackgroundHasTrainedIt() {
    List<Runnable> background = new ArrayList<>();
    Cache cache = PolicySpec.parse("nb-awrp-da:aging=request").newCache(CAPACITY, background::add);
    cache.columns().ensureIds(TRACE.objects());

    assertThat(TRACE.hits(cache::access)).isEqualTo(TRACE.hits("awrp", CAPACITY));
    assertThat(origin(cache)).contains("plain AWRP");
    assertThat(background).hasSize(1).first().satisfies(Runnable::run);
    assertThat(origin(cache)).startsWith("self-trained");
  }

  @ParameterizedTest
  @ValueSource(strings = {"nb-awrp-da", "nb-awrp-da:window=time"})
  void learnsEvenIfNoTimePasses(String policy) {
    Trace instant = Trace.skewed(1, 2000, 30_000);
    instant.requests().forEach(request -> request.timeMillis = 1);

    assertThat(instant.hits(policy, CAPACITY).cardinality())
        .isGreaterThan(instant.hits("awrp", CAPACITY).cardinality());
  }

  @Test
  void aSelfTrainedModelSurvivesARestartAndAModelFromAFile() {
    Cache before = TRACE.newCache("nb-awrp-da", CAPACITY);
    TRACE.hits(before::access);
    Learning trained = before.policy().learning().orElseThrow();
    Cache after = TRACE.newCache("nb-awrp-da", CAPACITY);
    before
        .columns()
        .savedTotals()
        .forEach(
            (name, values) ->
                System.arraycopy(
                    values, 0, after.columns().savedTotals().get(name), 0, values.length));

    assertThat(trained.outcome()).hasSize(6);
    Policy.Term tried = trained.outcome().get(4);
    assertThat(tried.name())
        .endsWith(tried.value() < trained.outcome().get(5).value() ? "was dropped" : "took effect");
    assertThat(after.policy().learning().orElseThrow())
        .usingRecursiveComparison()
        .ignoringFields("outcome")
        .isEqualTo(trained);

    ModelUser user = (ModelUser) after.policy();
    user.install(Model.read(Path.of("src/test/resources/model-v1.txt")));
    TRACE.hits(after::access);
    assertThat(origin(after)).isEqualTo("a worked case, window 30 min");
    user.install(null);
    assertThat(origin(after)).startsWith("self-trained").isEqualTo(trained.origin());
  }

  /** The requests that pass before an object is evicted that once had a third of all. */
  private static int stayOfAOncePopularObject(String policy) {
    Cache cache = TRACE.newCache(policy, CAPACITY);
    Request popular = Trace.request(TRACE.objects(), 0, new Random(1));
    cache.columns().ensureIds(popular.id + 1);
    List<Request> requests = TRACE.requests();
    for (int i = 0; i < requests.size(); i++) {
      cache.access(i % 3 == 0 ? popular : requests.get(i));
    }
    int stay = 0;
    for (; cache.holds(popular.id) && stay < 100_000; stay++) {
      cache.access(requests.get(stay % requests.size()));
    }
    return stay;
  }

  private static String origin(Cache cache) {
    return cache.policy().learning().orElseThrow().origin();
  }

  private static boolean holdsAColdObject(double... announcements) {
    Cache cache = TRACE.newCache("ipgdsf", CAPACITY);
    Request cold = new Request();
    cold.id = TRACE.objects();
    cold.size = 20_000;
    cache.columns().ensureIds(cold.id + 1);
    cache.access(cold);
    Arrays.stream(announcements).forEach(expected -> cache.policy().onAnnounce(cold.id, expected));
    TRACE.hits(cache::access);
    return cache.holds(cold.id);
  }
}
