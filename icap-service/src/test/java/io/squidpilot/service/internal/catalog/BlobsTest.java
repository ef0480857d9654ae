package io.squidpilot.service.internal.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

final class BlobsTest {
  @Test
  void behavesLikeAMap() {
    Random random = new Random(1);
    Blobs blobs = new Blobs();
    Map<Integer, byte[]> expected = new HashMap<>();
    for (int i = 0; i < 20_000; i++) {
      int id = 4000 + random.nextInt(200);
      byte[] value = new byte[random.nextInt(i % 500 == 0 ? 200_000 : 4)];
      random.nextBytes(value);
      blobs.set(id, value);
      expected.put(id, value);

      int other = random.nextInt(20) == 0 ? 100_000 : 4000 + random.nextInt(200);
      assertThat(blobs.get(other))
          .isEqualTo(expected.getOrDefault(other, new byte[0]))
          .hasSize(blobs.length(other));
    }
    assertThat(blobs.totalBytes())
        .isEqualTo(expected.values().stream().mapToLong(value -> value.length).sum());
  }
}
