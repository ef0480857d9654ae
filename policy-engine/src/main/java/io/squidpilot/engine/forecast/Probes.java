package io.squidpilot.engine.forecast;

import io.squidpilot.engine.cache.CacheView;
import io.squidpilot.engine.cache.Policy;
import io.squidpilot.engine.text.Units;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Checks a forecast against what came: were the objects it favoured requested again more often? */
final class Probes {
  private static final int COUNT = 200;

  private final CacheView cache;
  private final int[] ids = new int[COUNT];
  private final long[] clocks = new long[COUNT];
  private final double[] forecasts = new double[COUNT];
  private int size;

  Probes(CacheView cache) {
    this.cache = cache;
  }

  /** Takes the first requests after a refresh, which have longest to come true. */
  void offer(int id, double forecast) {
    if (size < COUNT) {
      ids[size] = id;
      clocks[size] = cache.now();
      forecasts[size++] = forecast;
    }
  }

  /** Keeps the id's next owner from counting as a return. */
  void forget(int id) {
    for (int i = 0; i < size; i++) {
      if (ids[i] == id) {
        clocks[i] = Long.MAX_VALUE;
      }
    }
  }

  /** Reports on the probes, and starts again. */
  List<Policy.Term> settle() {
    int[] order = IntStream.range(0, size).toArray();
    IntArrays.mergeSort(order, (a, b) -> Double.compare(forecasts[a], forecasts[b]));
    size = 0;
    return List.of(
        new Policy.Term(
            "per cent requested again, of the half forecast highest",
            percentReturned(order, order.length / 2, order.length)),
        new Policy.Term(
            "per cent requested again, of the half forecast lowest",
            percentReturned(order, 0, order.length / 2)));
  }

  private double percentReturned(int[] order, int from, int to) {
    long returned =
        Arrays.stream(order, from, to).filter(i -> cache.lastRequest(ids[i]) > clocks[i]).count();
    return Units.percentOf((double) returned, to - from);
  }
}
