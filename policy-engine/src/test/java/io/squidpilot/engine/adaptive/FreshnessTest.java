package io.squidpilot.engine.adaptive;

import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.engine.cache.Cache;
import io.squidpilot.engine.cache.Policy;
import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.cache.Revalidation;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One request comes each second. Odd objects are fresh for a minute, and even ones for a year. */
final class FreshnessTest {
  private static final long START = 1_800_000_000_000L;
  private static final long MINUTE = 60_000;
  private static final long YEAR = 365 * 24 * 60 * MINUTE;

  @ParameterizedTest
  @CsvSource({
    "hits, REPLACED, true",
    "hits, UNCHANGED, true",
    "hits, NONE, false",
    "bytes, REPLACED, true",
    "bytes, UNCHANGED, false",
    "auto, REPLACED, true"
  })
  void expiredCopiesGiveWayIfTheyDoNotSaveWhatTheGoalCounts(
      String goal, Revalidation whenExpired, boolean giveWay) {
    Traffic traffic = new Traffic(goal, whenExpired, MINUTE, true).run();

    assertThat(traffic.shortLivedShare()).isBetween(giveWay ? 0 : 0.4, giveWay ? 0.2 : 0.6);
  }

  @Test
  void knowingTheDatesSparesTheOrigin() {
    long blind = new Traffic("auto", Revalidation.REPLACED, MINUTE, false).run().trips;
    long knowing = new Traffic("auto", Revalidation.REPLACED, MINUTE, true).run().trips;

    assertThat(knowing).isLessThan(blind * 97 / 100);
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "hits", "bytes"})
  void nothingChangesWhileAllIsFresh(String goal) {
    assertThat(new Traffic(goal, Revalidation.REPLACED, YEAR, true).run().trips)
        .isEqualTo(new Traffic(goal, Revalidation.REPLACED, YEAR, false).run().trips);
  }

  @Test
  void aRevalidationRenewsTheLifetime() {
    Traffic traffic = new Traffic("hits", Revalidation.UNCHANGED, MINUTE, true);
    traffic.request(1);
    IntStream.range(0, 100).forEach(i -> traffic.request(0));
    assertThat(traffic.cache.policy().explain(1))
        .contains(new Policy.Term("seconds since it expired", 40));

    traffic.request(1);

    assertThat(traffic.cache.policy().explain(1))
        .filteredOn(term -> term.name().equals("seconds until it expires"))
        .singleElement()
        .satisfies(term -> assertThat(term.value()).isBetween(54.0, 66.0));
  }

  private static final class Traffic {
    private final Bench bench;
    private final Cache cache;
    private final Revalidation whenExpired;
    private final long shortLifetime;
    private final boolean tellsDates;
    private final long[] expiries = new long[10_000];
    private long now = START;
    private long trips;

    Traffic(String goal, Revalidation whenExpired, long shortLifetime, boolean tellsDates) {
      this.bench = Bench.adaptive(goal, 300);
      this.cache = bench.cache;
      this.whenExpired = whenExpired;
      this.shortLifetime = shortLifetime;
      this.tellsDates = tellsDates;
    }

    Traffic run() {
      IntStream.range(0, 20_000).forEach(i -> request(bench.popularId(0)));
      return this;
    }

    void request(int id) {
      now += 1000;
      boolean held = cache.holds(id);
      Request request = Bench.request(id, Bench.SIZE);
      request.timeMillis = now;
      request.hasValidator = true;
      request.revalidation = held && now > expiries[id] ? whenExpired : Revalidation.NONE;
      if (request.revalidation == Revalidation.REPLACED) {
        cache.remove(id);
      }
      long lifetime = id % 2 == 1 ? shortLifetime : YEAR;
      if (!held || request.revalidation != Revalidation.NONE) {
        trips++;
        expiries[id] = now + lifetime;
      }
      if (tellsDates && !cache.holds(id)) {
        cache.policy().onExpiry(id, expiries[id], lifetime);
      }
      cache.access(request);
    }

    double shortLivedShare() {
      return IntStream.range(0, expiries.length)
          .filter(cache::holds)
          .map(id -> id % 2)
          .average()
          .orElseThrow();
    }
  }
}
