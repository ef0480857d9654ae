package io.squidpilot.engine.table;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.url.Spellings;
import io.squidpilot.engine.url.Urls;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.TreeMap;
import java.util.function.ObjDoubleConsumer;

/**
 * A table ready for look-ups. Immutable, so it may be read on one thread and used on another.
 *
 * <p>URLs are kept as 64-bit hashes in buffers, which a garbage collector need not trace.
 */
public final class FrequencyTable {
  public static final int MAX_ROWS = 10_000_000;
  private static final int MAX_PREFIX_BYTES = 4 << 20;

  /** Where the rows of single URLs are kept. */
  public interface Memory {
    /** A buffer of exactly so many zeros. */
    ByteBuffer take(int bytes);

    /** A buffer has been outgrown. */
    default void giveBack(ByteBuffer buffer) {}
  }

  private final TableHeader header;
  private final Rows rows;

  private FrequencyTable(TableHeader header, Rows rows) {
    this.header = header;
    this.rows = rows;
  }

  /** Reads a file, or throws {@link BadInputException} with the line and the cause. */
  public static FrequencyTable read(Path file) {
    return read(file, ByteBuffer::allocate);
  }

  /** Reads a file into memory that the caller manages. */
  public static FrequencyTable read(Path file, Memory memory) {
    return read(file, false, memory, (key, expected) -> {});
  }

  /** Reads a file that was accepted once. Rows that would be refused today are taken literally. */
  public static FrequencyTable readSaved(Path file, Memory memory) {
    return read(file, true, memory, (key, expected) -> {});
  }

  /**
   * Reads a file and shows each row to an observer, as a URL or as a prefix that ends in a star.
   */
  public static FrequencyTable read(Path file, ObjDoubleConsumer<String> observer) {
    return read(file, false, ByteBuffer::allocate, observer);
  }

  private static FrequencyTable read(
      Path file, boolean accepted, Memory memory, ObjDoubleConsumer<String> observer) {
    Rows rows = new Rows(memory);
    TableHeader header =
        TableReader.read(
            file,
            accepted,
            (key, expected, typed) -> {
              if (rows.add(typed ? TableKeys.canonical(key) : key, (float) expected)) {
                observer.accept(key, expected);
              }
            });
    return new FrequencyTable(header, rows);
  }

  public TableHeader header() {
    return header;
  }

  /** The number of rows, prefixes included. */
  public int size() {
    return rows.size();
  }

  public int prefixCount() {
    return rows.prefixes.size();
  }

  /** The requests to expect for a URL: by its own row, else by its longest prefix, else 0. */
  public double expected(String url) {
    return expectedOfKey(TableKeys.ofUrl(url));
  }

  /** Whether a URL has a row of its own. */
  public boolean hasRowFor(String url) {
    return ownRow(TableKeys.ofUrl(url)) != UrlRows.ABSENT;
  }

  /** The sum of the rows that are not prefixes. */
  public double expectedOfUrlRows() {
    return rows.urlSum;
  }

  double expectedOfKey(String key) {
    float own = ownRow(key);
    if (own != UrlRows.ABSENT || rows.prefixes.isEmpty()) {
      return Math.max(own, 0);
    }
    String stem = TableKeys.stem(key);
    String exact = longestPrefix(stem);
    String respelled = longestPrefix(Spellings.canonical(stem));
    return rows.prefixes.getOrDefault(exact.length() > respelled.length() ? exact : respelled, 0f);
  }

  private float ownRow(String key) {
    float exact = rows.urls.get(Urls.hash(key));
    if (exact != UrlRows.ABSENT) {
      return exact;
    }
    String canonical = TableKeys.canonical(key);
    return canonical.equals(key) ? exact : rows.urls.get(Urls.hash(canonical));
  }

  /** The longest prefix that has a row, or "". */
  private String longestPrefix(String url) {
    // A prefix of the URL sorts before it, and is also a prefix of whatever sorts in between.
    String stem = url;
    for (var row = rows.prefixes.floorEntry(stem);
        row != null;
        row = rows.prefixes.floorEntry(stem)) {
      if (stem.startsWith(row.getKey())) {
        return row.getKey();
      }
      int shared = 0;
      while (stem.charAt(shared) == row.getKey().charAt(shared)) {
        shared++;
      }
      stem = stem.substring(0, shared);
    }
    return "";
  }

  private static final class Rows {
    final UrlRows urls;
    final TreeMap<String, Float> prefixes = new TreeMap<>();
    long prefixBytes;
    double urlSum;

    Rows(Memory memory) {
      this.urls = new UrlRows(memory);
    }

    int size() {
      return urls.size() + prefixes.size();
    }

    /** Returns false for a row that only repeats an earlier one. */
    boolean add(String key, float expected) {
      int before = size();
      float kept;
      if (TableKeys.isPrefix(key)) {
        kept = prefixes.computeIfAbsent(TableKeys.stem(key), unused -> expected);
        prefixBytes += key.length();
      } else {
        long hash = Urls.hash(key);
        kept = urls.get(hash);
        if (kept == UrlRows.ABSENT) {
          kept = expected;
          urls.add(hash, expected);
          urlSum += expected;
        }
      }
      if (kept != expected) {
        throw new BadInputException(
            Printable.quote(key)
                + " has another number on an earlier line. Keep one of the two rows.");
      }
      requireWithinLimits(size(), prefixBytes);
      return size() > before;
    }
  }

  static void requireWithinLimits(int rows, long prefixBytes) {
    if (rows > MAX_ROWS || prefixBytes > MAX_PREFIX_BYTES) {
      throw new BadInputException(
          "a table is limited to %s rows and %s of prefixes. Leave out the rows that expect least."
              .formatted(Units.count(MAX_ROWS), Units.bytes(MAX_PREFIX_BYTES)));
    }
  }
}
