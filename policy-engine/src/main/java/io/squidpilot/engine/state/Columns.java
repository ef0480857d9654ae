package io.squidpilot.engine.state;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The state of one owner, such as a policy: named columns indexed by object id, and named arrays of
 * totals.
 *
 * <p>Whatever is declared here grows, is cleared and is saved without the owner's help. The names
 * are part of the stored format: give a value whose meaning changes a new name.
 */
public final class Columns {
  private final Map<String, Column> saved = new LinkedHashMap<>();
  private final Map<String, double[]> totals = new LinkedHashMap<>();
  private final List<Column> all = new ArrayList<>();
  private int pages;

  public ByteColumn bytes(String name) {
    return save(name, new ByteColumn());
  }

  public IntColumn ints(String name) {
    return save(name, new IntColumn());
  }

  public LongColumn longs(String name) {
    return save(name, new LongColumn());
  }

  public FloatColumn floats(String name) {
    return save(name, new FloatColumn());
  }

  public DoubleColumn doubles(String name) {
    return save(name, new DoubleColumn());
  }

  /** A column that is not saved, for links and positions that a restart rebuilds. */
  public IntColumn links() {
    return add(new IntColumn());
  }

  /** Saved numbers that belong to no single object, such as a clock or learned weights. */
  public double[] totals(String name, int length) {
    double[] values = new double[length];
    requireUnused(totals.put(name, values), name);
    return values;
  }

  /** Makes ids below {@code count} usable. */
  public void ensureIds(int count) {
    while ((long) pages << Column.PAGE_BITS < count) {
      for (Column column : all) {
        column.addPage(pages);
      }
      pages++;
    }
  }

  /** Zeroes an id's values, so that it can stand for another object. */
  public void clear(int id) {
    for (int i = 0; i < all.size(); i++) {
      all.get(i).setBits(id, 0);
    }
  }

  /** Reports the id of every later change to a saved column. */
  public void watch(IntConsumer watcher) {
    saved.values().forEach(column -> column.watch(watcher));
  }

  public Map<String, Column> savedColumns() {
    return Collections.unmodifiableMap(saved);
  }

  public Map<String, double[]> savedTotals() {
    return Collections.unmodifiableMap(totals);
  }

  private <C extends Column> C save(String name, C column) {
    requireUnused(saved.put(name, column), name);
    return add(column);
  }

  private <C extends Column> C add(C column) {
    all.add(column);
    for (int page = 0; page < pages; page++) {
      column.addPage(page);
    }
    return column;
  }

  private static void requireUnused(@Nullable Object previous, String name) {
    if (previous != null) {
      throw new IllegalArgumentException(name + " is declared twice");
    }
  }
}
