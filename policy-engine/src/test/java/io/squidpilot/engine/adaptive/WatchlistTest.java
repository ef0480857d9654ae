package io.squidpilot.engine.adaptive;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

final class WatchlistTest {
  @Test
  void watchesMostOfTheFewHeavyObjectsAndASampleOfOldAndNewLightOnes() {
    Watchlist list = new Watchlist();
    int objects = 32 * Watchlist.SLOTS;
    for (int id = 0; id < objects; id++) {
      float weight = id % 1001 == 0 ? 1000 : 1;
      if (list.deservesSlot(id, weight)) {
        list.watch(id, weight);
      }
    }
    int[] watched = IntStream.range(0, objects).filter(id -> list.ownerFor(id) == id).toArray();

    assertThat(IntStream.of(watched).filter(id -> id % 1001 == 0).count())
        .isGreaterThan(objects / 1001 * 3 / 4);
    assertThat(IntStream.of(watched).average().orElseThrow() / objects).isBetween(0.48, 0.52);
  }
}
