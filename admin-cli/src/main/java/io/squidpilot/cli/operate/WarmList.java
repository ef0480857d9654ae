package io.squidpilot.cli.operate;

import static java.util.Objects.requireNonNullElse;

import io.squidpilot.engine.table.FrequencyTable;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.TextFiles;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.url.Urls;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the URLs for {@code warm}, from a plain list or from a future-frequency table. */
final class WarmList {
  static final int DEFAULT_TOP = 1000;

  private static final int MAX_URLS = 100_000;
  private static final int MAX_LIST_BYTES = 32 << 20;
  private static final int MAX_TITLE_LINES = 20;

  /** What a spreadsheet or a word processor puts around a lone cell. */
  private static final Pattern PADDING =
      Pattern.compile(
          "^[\\s,;\"\\u00a0\\u200b\\ufeff\\x1a]+|[\\s\"\\u00a0\\u200b\\x1a][\\s,;\"\\u00a0\\u200b]*$");

  private static final Pattern URL = Pattern.compile("[A-Za-z]+://[^\\s\"\\ufffd]+");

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
      if (!Files.isRegularFile(file) || file.toFile().length() > MAX_LIST_BYTES) {
        throw notATable;
      }
      urls = list(file, notATable).stream().limit(requireNonNullElse(top, MAX_URLS + 1)).toList();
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

  private static Set<String> list(Path file, BadInputException notATable) {
    Set<String> urls = new LinkedHashSet<>();
    List<String> lines = TextFiles.read(file, MAX_LIST_BYTES).lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i);
      String text = line.length() > Urls.MAX_LENGTH ? line : PADDING.matcher(line).replaceAll("");
      boolean title = urls.isEmpty() && i < MAX_TITLE_LINES && !text.contains("/");
      if (text.length() <= Urls.MAX_LENGTH && URL.matcher(text).matches()) {
        urls.add(Urls.normalize(Urls.fromTyped(text)));
      } else if (!text.isEmpty() && !text.startsWith("#") && !title) {
        throw new BadInputException(
            "%s, line %d: %s is not a URL. Write one like http://example.org/file on each line, in UTF-8. Nor is it a table: %s"
                .formatted(file, i + 1, Printable.quote(text), notATable.getMessage()),
            notATable);
      }
    }
    return urls;
  }
}
