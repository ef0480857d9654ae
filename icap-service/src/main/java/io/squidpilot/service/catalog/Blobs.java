package io.squidpilot.service.catalog;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;

/** A column of byte strings. */
public final class Blobs {
  private static final int PAGE_SIZE = 4096;
  private static final byte[] EMPTY = {};

  private final List<byte[][]> pages = new ArrayList<>();
  private IntConsumer watcher = id -> {};
  private long totalBytes;

  /** The value, which is empty until set and must not be changed. */
  public byte[] get(int id) {
    byte[] value = id / PAGE_SIZE < pages.size() ? pages.get(id / PAGE_SIZE)[id % PAGE_SIZE] : null;
    return value == null ? EMPTY : value;
  }

  public void set(int id, byte[] value) {
    while (pages.size() <= id / PAGE_SIZE) {
      pages.add(new byte[PAGE_SIZE][]);
    }
    totalBytes += value.length - get(id).length;
    pages.get(id / PAGE_SIZE)[id % PAGE_SIZE] = value.length == 0 ? EMPTY : value;
    watcher.accept(id);
  }

  /** Reports the id of every later change. */
  public void watch(IntConsumer watcher) {
    this.watcher = watcher;
  }

  public long totalBytes() {
    return totalBytes;
  }
}
