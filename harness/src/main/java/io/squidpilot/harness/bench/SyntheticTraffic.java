package io.squidpilot.harness.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import it.unimi.dsi.fastutil.HashCommon;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Random;
import java.util.SplittableRandom;

/**
 * Seeded requests over a fixed number of objects. New objects come at an even rate, and repeats
 * follow Zipf's law with a slope of 0.8. Sizes are log-normal around 8 KB.
 */
final class SyntheticTraffic {
  private static final int SITES = 5000;
  private static final int CLIENTS = 250;
  private static final long START_MILLIS = 1_767_225_600_000L;
  private static final int[] SIZES =
      new Random(1).doubles(1 << 12).mapToInt(SyntheticTraffic::sizeAt).toArray();

  private final SplittableRandom random = new SplittableRandom(1);
  private final long requests;
  private final long objects;
  private long made;
  private int seen;

  SyntheticTraffic(long requests, long objects) {
    this.requests = requests;
    this.objects = objects;
  }

  static int sizeOf(int object) {
    return SIZES[HashCommon.mix(object) & (SIZES.length - 1)];
  }

  static int siteOf(int object) {
    return object % SITES;
  }

  /** The object of the next request. They are numbered from 0 in order of appearance. */
  int next() {
    if (seen * requests < ++made * objects) {
      return seen++;
    }
    double u = random.nextDouble();
    return (int) (seen * u * u * u * u * u);
  }

  /** Writes all requests as a log in Squid's native format. */
  void writeLog(OutputStream out) throws IOException {
    StringBuilder lines = new StringBuilder();
    for (long i = 0; i < requests; i++) {
      int object = next();
      long millis = START_MILLIS + 7 * i;
      lines
          .append(millis / 1000)
          .append('.')
          .append(millis / 100 % 10)
          .append(millis / 10 % 10)
          .append(millis % 10);
      lines
          .append("    ")
          .append(100 + object % 900)
          .append(" 10.0.0.")
          .append(1 + random.nextInt(CLIENTS));
      lines.append(" TCP_MISS/200 ").append(sizeOf(object));
      lines
          .append(" GET http://site")
          .append(siteOf(object))
          .append(".example/assets/")
          .append(object);
      lines.append(".png - HIER_DIRECT/192.0.2.1 image/png\n");
      if (lines.length() > 1 << 16 || i == requests - 1) {
        out.write(lines.toString().getBytes(ISO_8859_1));
        lines.setLength(0);
      }
    }
  }

  private static int sizeAt(double seed) {
    return 200
        + (int)
            (8000
                * Math.exp(
                    1.3 * new SplittableRandom(Double.doubleToLongBits(seed)).nextGaussian()));
  }
}
