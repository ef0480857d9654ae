package io.squidpilot.service.internal.gateway;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Reads a cache_dir's swap.state, the journal of what it holds. Integers are little-endian. */
public final class SwapState {
  private static final int RECORD_BYTES = 72;
  private static final int VERSION = 2;
  private static final int ADD = 1;
  private static final int DELETE = 2;
  private static final int HEADER = 3;
  private static final long MAX_FILE_BYTES = 1L << 40;

  /**
   * One stored object.
   *
   * @param lastUse in epoch seconds, as of the latest log rotation or shutdown, like the uses
   * @param firstSlot where it starts in a rock store, and otherwise 0
   */
  public record Entry(
      int fileno, long key, long fileBytes, int storedAt, int lastUse, int uses, int firstSlot) {}

  private SwapState() {}

  /** The objects that the journal leaves alive, by file number. Damaged records are skipped. */
  public static Int2ObjectMap<Entry> read(InputStream in) throws IOException {
    ByteBuffer record = ByteBuffer.allocate(RECORD_BYTES).order(ByteOrder.LITTLE_ENDIAN);
    Int2ObjectMap<Entry> entries = new Int2ObjectOpenHashMap<>();
    if (!next(in, record)) {
      return entries;
    }
    if (record.get(0) != HEADER
        || record.getInt(4) != VERSION
        || record.getInt(8) != RECORD_BYTES) {
      throw new IOException("not a swap.state of version 2 from a 64-bit Squid");
    }
    while (next(in, record)) {
      int fileno = record.getInt(4);
      long size = record.getLong(40);
      if (record.getInt(0) >>> 8 != checksum(fileno, size) || fileno < 0) {
        continue;
      }
      if (record.get(0) == DELETE) {
        entries.remove(fileno);
      } else if (record.get(0) == ADD && size > 0 && size < MAX_FILE_BYTES) {
        long key = Long.reverseBytes(record.getLong(52));
        int uses = Short.toUnsignedInt(record.getShort(48));
        entries.put(
            fileno, new Entry(fileno, key, size, record.getInt(8), record.getInt(16), uses, 0));
      }
    }
    return entries;
  }

  private static boolean next(InputStream in, ByteBuffer record) throws IOException {
    return in.readNBytes(record.array(), record.arrayOffset(), RECORD_BYTES) == RECORD_BYTES;
  }

  private static int checksum(int fileno, long size) {
    long sum = Integer.toUnsignedLong(fileno) + (size >>> 32) + (size & 0xFFFFFFFFL);
    while (sum >>> 24 != 0) {
      sum = (sum & 0xFFFFFF) + (sum >>> 24);
    }
    return (int) ~sum & 0xFFFFFF;
  }
}
