package io.squidpilot.engine.trace;

import io.squidpilot.engine.log.LogRow;
import io.squidpilot.engine.state.Columns;
import io.squidpilot.engine.state.LongColumn;
import io.squidpilot.engine.url.ContentKind;
import java.util.BitSet;

/** What stays the same about each object of a trace, by dense id. URLs are not kept. */
public final class TracedObjects {
  private final Columns columns = new Columns();
  private final LongColumn urlHashes = columns.longs("url_hash");
  private final LongColumn largestSizes = columns.longs("largest_size");
  private final LongColumn sitesAndKinds = columns.longs("site_and_kind");
  private final BitSet queries = new BitSet();
  private int count;
  private long uniqueBytes;

  TracedObjects() {}

  public int count() {
    return count;
  }

  /** Each object's largest size, summed. */
  public long uniqueBytes() {
    return uniqueBytes;
  }

  public long urlHash(int id) {
    return urlHashes.get(id);
  }

  public long largestSize(int id) {
    return largestSizes.get(id);
  }

  public int site(int id) {
    return (int) (sitesAndKinds.get(id) >> Integer.SIZE);
  }

  public ContentKind kind(int id) {
    return ContentKind.ofCode((int) sitesAndKinds.get(id));
  }

  public boolean hasQuery(int id) {
    return queries.get(id);
  }

  /** See {@link Columns#preload}. */
  public int preload(int id) {
    return columns.preload(id);
  }

  int add(LogRow row, long key) {
    int id = count++;
    columns.ensureIds(count);
    urlHashes.set(id, key);
    sitesAndKinds.set(id, (long) row.site() << Integer.SIZE | row.kind().code());
    queries.set(id, row.hasQuery());
    return id;
  }

  void noteSize(int id, long size) {
    if (size > largestSizes.get(id)) {
      uniqueBytes += size - largestSizes.get(id);
      largestSizes.set(id, size);
    }
  }
}
