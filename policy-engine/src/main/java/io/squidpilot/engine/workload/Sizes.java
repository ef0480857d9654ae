package io.squidpilot.engine.workload;

import io.squidpilot.engine.trace.TracedObjects;
import java.util.Arrays;
import java.util.List;

/** The sizes of the objects, each at its largest. */
public record Sizes(long medianBytes, long meanBytes, long largestBytes, List<Band> cumulative) {
  /** What objects up to a size make up: of all objects, of the requests and of the unique bytes. */
  public record Band(
      long upToBytes, double objectPercent, double requestPercent, double bytePercent) {}

  static Sizes of(TracedObjects objects, int[] counts) {
    if (counts.length == 0) {
      return new Sizes(0, 0, 0, List.of());
    }
    long[] sizes = new long[counts.length];
    Histogram byObject = new Histogram();
    Histogram byRequest = new Histogram();
    Histogram byByte = new Histogram();
    for (int id = 0; id < sizes.length; id++) {
      sizes[id] = objects.largestSize(id);
      byObject.add(sizes[id], 1);
      byRequest.add(sizes[id], counts[id]);
      byByte.add(sizes[id], sizes[id]);
    }
    Arrays.sort(sizes);
    return new Sizes(
        sizes[sizes.length / 2],
        objects.uniqueBytes() / sizes.length,
        sizes[sizes.length - 1],
        byObject
            .limits()
            .mapToObj(
                limit ->
                    new Band(
                        limit,
                        byObject.percentUpTo(limit),
                        byRequest.percentUpTo(limit),
                        byByte.percentUpTo(limit)))
            .toList());
  }
}
