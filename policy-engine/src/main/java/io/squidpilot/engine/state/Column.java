package io.squidpilot.engine.state;

import java.util.Arrays;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One value for every object id, zero until set.
 *
 * <p>Values lie in pages, so that growing never copies them and wastes at most one page.
 */
public abstract class Column {
  static final int PAGE_BITS = 12;
  static final int PAGE_SIZE = 1 << PAGE_BITS;
  static final int PAGE_MASK = PAGE_SIZE - 1;

  private @Nullable IntConsumer watcher;

  Column() {}

  /** The number of bytes in one value. */
  public abstract int width();

  /** The value as raw bits, for storage. */
  public abstract long bits(int id);

  /** Sets the value from what {@link #bits} returned. */
  public abstract void setBits(int id, long bits);

  abstract void addPage(int page);

  final void watch(IntConsumer watcher) {
    this.watcher = watcher;
  }

  final void changed(int id) {
    if (watcher != null) {
      watcher.accept(id);
    }
  }

  static <T> T[] withPage(T[] pages, int index, T page) {
    T[] grown = index < pages.length ? pages : Arrays.copyOf(pages, 2 * index + 1);
    grown[index] = page;
    return grown;
  }
}
