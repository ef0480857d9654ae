package io.squidpilot.cli.operate;

import static java.util.Objects.requireNonNullElse;

import io.squidpilot.engine.table.FrequencyTable;
import io.squidpilot.engine.table.UrlList;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Units;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Reads the URLs for {@code warm}, from a plain list or from a future-frequency table. */
final class WarmList {
  static final int DEFAULT_TOP = 1000;

  private static final int MAX_URLS = 100_000;

  private record Row(String url, double expected) {}

  private WarmList() {}

  /** The distinct URLs in the order in which to fetch them, with one byte in each char. */
  static List<String> read(Path file, @Nullable Integer top) {
    if (top != null && (top < 1 || top > MAX_URLS)) {
      throw new BadInputException("--top takes a number from 1 to " + Units.count(MAX_URLS) + ".");
    }
    List<String> urls;
    try {
      urls = topOfTable(file, requireNonNullElse(top, DEFAULT_TOP));
    } catch (BadInputException notATable) {
      if (!Files.isRegularFile(file) || file.toFile().length() > UrlList.MAX_BYTES) {
        throw notATable;
      }
      urls =
          UrlList.read(file, notATable).stream()
              .limit(requireNonNullElse(top, MAX_URLS + 1))
              .toList();
    }
    if (urls.isEmpty()) {
      throw new BadInputException(
          file + " names no whole URL. Write one like http://example.org/file on each line.");
    }
    if (urls.size() > MAX_URLS) {
      throw new BadInputException(
          "%s has more than %s URLs. Split it, or give --top."
              .formatted(file, Units.count(MAX_URLS)));
    }
    return urls;
  }

  /** Prefixes and bare paths name nothing that could be fetched. */
  private static List<String> topOfTable(Path file, int top) {
    Comparator<Row> leastFirst = Comparator.comparingDouble(Row::expected);
    Queue<Row> best = new PriorityQueue<>(leastFirst);
    FrequencyTable.read(
        file,
        (key, expected) -> {
          if (expected > 0 && !key.startsWith("/") && !key.endsWith("*")) {
            best.add(new Row(key, expected));
          }
          if (best.size() > top) {
            best.remove();
          }
        });
    return best.stream().sorted(leastFirst.reversed()).map(Row::url).toList();
  }
}
