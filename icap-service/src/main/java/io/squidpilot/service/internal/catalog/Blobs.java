package io.squidpilot.service.internal.catalog;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;

/**
 * A column of byte strings. Neighbouring ids share one array, since an array of its own would cost
 * each value some 20 bytes. In it, each value follows its length of three bytes.
 */
public final class Blobs {
  private static final int PAGE_SIZE = 4096;
  private static final int GROUP_SIZE = 8;
  private static final int LENGTH_BYTES = 3;
  private static final byte[] EMPTY_GROUP = new byte[GROUP_SIZE * LENGTH_BYTES];

  private final List<byte[][]> pages = new ArrayList<>();
  private IntConsumer watcher = id -> {};
  private long totalBytes;

  /** A copy of the value, which is empty until set. */
  public byte[] get(int id) {
    byte[] group = groupOf(id);
    int entry = entryOf(group, id);
    return Arrays.copyOfRange(group, entry + LENGTH_BYTES, endOf(group, entry));
  }

  public int length(int id) {
    byte[] group = groupOf(id);
    return lengthAt(group, entryOf(group, id));
  }

  /** Sets a value of under 16 MiB. */
  public void set(int id, byte[] value) {
    byte[] old = groupOf(id);
    int entry = entryOf(old, id);
    int end = endOf(old, entry);
    if (Arrays.equals(old, entry + LENGTH_BYTES, end, value, 0, value.length)) {
      return;
    }
    int growth = value.length - lengthAt(old, entry);
    ByteBuffer group =
        ByteBuffer.allocate(old.length + growth)
            .put(old, 0, entry)
            .put((byte) (value.length >> Short.SIZE))
            .putShort((short) value.length)
            .put(value)
            .put(old, end, old.length - end);
    while (pages.size() <= id / PAGE_SIZE) {
      byte[][] page = new byte[PAGE_SIZE / GROUP_SIZE][];
      Arrays.fill(page, EMPTY_GROUP);
      pages.add(page);
    }
    pages.get(id / PAGE_SIZE)[id % PAGE_SIZE / GROUP_SIZE] = group.array();
    totalBytes += growth;
    watcher.accept(id);
  }

  /** Reports the id of every later change. */
  public void watch(IntConsumer watcher) {
    this.watcher = watcher;
  }

  /** The sum of all lengths. */
  public long totalBytes() {
    return totalBytes;
  }

  private byte[] groupOf(int id) {
    return id / PAGE_SIZE < pages.size()
        ? pages.get(id / PAGE_SIZE)[id % PAGE_SIZE / GROUP_SIZE]
        : EMPTY_GROUP;
  }

  private static int entryOf(byte[] group, int id) {
    int entry = 0;
    for (int i = 0; i < id % GROUP_SIZE; i++) {
      entry = endOf(group, entry);
    }
    return entry;
  }

  private static int endOf(byte[] group, int entry) {
    return entry + LENGTH_BYTES + lengthAt(group, entry);
  }

  private static int lengthAt(byte[] group, int entry) {
    return (group[entry] & 0xFF) << 16 | (group[entry + 1] & 0xFF) << 8 | (group[entry + 2] & 0xFF);
  }
}
