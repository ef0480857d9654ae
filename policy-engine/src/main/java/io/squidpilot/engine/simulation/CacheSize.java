package io.squidpilot.engine.simulation;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Units;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A cache size as people give it: in bytes, or in per cent of a log's unique bytes. */
public record CacheSize(double amount, boolean percent) {
  private static final int DEFAULT_SIZES = 5;

  /** Parses {@code 16MiB} or {@code 1%}. */
  public static CacheSize parse(String text) {
    Matcher share = Pattern.compile("(\\d{0,4}\\.?\\d{1,9}) ?%").matcher(text.strip());
    CacheSize size =
        share.matches()
            ? new CacheSize(Double.parseDouble(share.group(1)), true)
            : new CacheSize((double) Units.parseBytes(text), false);
    if (size.amount == 0) {
      throw new BadInputException("a cache size must be above zero, like 16MiB or 1%.");
    }
    return size;
  }

  /** Round sizes, each four times the last, up to between a quarter and half of all objects. */
  public static List<Long> defaults(long uniqueBytes) {
    long largest = Long.highestOneBit(uniqueBytes / 2);
    return IntStream.range(0, DEFAULT_SIZES)
        .mapToObj(i -> Math.max(1, largest >> (2 * (DEFAULT_SIZES - 1 - i))))
        .distinct()
        .toList();
  }

  public long bytes(long uniqueBytes) {
    return Math.max(1, (long) (percent ? uniqueBytes * amount / 100 : amount));
  }
}
