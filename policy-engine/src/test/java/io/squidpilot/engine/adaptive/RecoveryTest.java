package io.squidpilot.engine.adaptive;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Upsets a settled cache, and compares what follows with LFUDA on the same requests. */
final class RecoveryTest {
  private static final int SETTLING = 50_000;
  private static final int WINDOWS = 16;

  @ParameterizedTest
  @ValueSource(ints = {100, 500, 2000})
  void fromAChangeOfPopularity(int objects) {
    assertRecoversAsFastAsLfuda(objects, 0, 10_000);
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 500, 2000})
  void fromAScan(int objects) {
    assertRecoversAsFastAsLfuda(objects, 10 * objects, 0);
  }

  private static void assertRecoversAsFastAsLfuda(int objects, int scanned, int popularAfter) {
    int[] adaptive = hitsByWindow(Bench.adaptive("hits", objects), objects, scanned, popularAfter);
    int[] lfuda = hitsByWindow(Bench.lfuda(objects), objects, scanned, popularAfter);
    double recovered = 0.9 * Bench.lfuda(objects).browse(0, SETTLING) * objects / SETTLING;

    assertThat(windowsToReach(adaptive, recovered))
        .isLessThan(WINDOWS)
        .isLessThanOrEqualTo(windowsToReach(lfuda, recovered));
    assertThat(IntStream.of(adaptive).limit(4).sum())
        .isGreaterThan(IntStream.of(lfuda).limit(4).sum());
    assertThat(IntStream.of(adaptive).sum()).isGreaterThan(IntStream.of(lfuda).sum());
  }

  /** A window has as many requests as the cache has objects. */
  private static int[] hitsByWindow(Bench bench, int objects, int scanned, int popularAfter) {
    bench.browse(0, SETTLING);
    for (int i = 0; i < scanned; i++) {
      bench.access(bench.newId());
    }
    return IntStream.range(0, WINDOWS).map(window -> bench.browse(popularAfter, objects)).toArray();
  }

  private static long windowsToReach(int[] hits, double level) {
    return IntStream.of(hits).takeWhile(count -> count < level).count();
  }
}
