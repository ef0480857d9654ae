package io.squidpilot.service.internal.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.engine.state.IdList;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

final class IdIndexTest {
  @Test
  void agreesWithAMap() {
    long[] keys = new long[20_000];
    IdIndex index = new IdIndex(id -> keys[id]);
    Map<Long, Integer> expected = new HashMap<>();
    Random random = new Random(1);
    for (int i = 0; i < 200_000; i++) {
      int id = random.nextInt(keys.length);
      if (expected.remove(keys[id], id)) {
        index.remove(id);
        assertThat(index.find(keys[id])).isEqualTo(IdList.NONE);
      } else {
        keys[id] = random.nextLong();
        index.add(id);
        expected.put(keys[id], id);
      }
    }
    expected.forEach((key, id) -> assertThat(index.find(key)).isEqualTo(id));
  }
}
