package io.squidpilot.service.internal.gateway;

import io.squidpilot.service.internal.squid.CacheDir;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Reads the file of a rock cache_dir, in which each object is a chain of slots. Squid does not mark
 * what it has freed, so such an object is listed until one of its slots is used again.
 */
final class RockFile implements Closeable {
  /** Enough for the longest URL, a Vary mark and the usual reply headers. */
  private static final int HEAD_BYTES = 16 * 1024;

  private record Slot(long key, long keySum, int payload, int writtenAt, int first, int next) {}

  private final ByteBuffer header =
      ByteBuffer.allocate(CacheDir.SLOT_HEADER_BYTES).order(ByteOrder.LITTLE_ENDIAN);
  private final CacheDir dir;
  private final FileChannel file;
  private final long slots;

  RockFile(CacheDir dir) throws IOException {
    this.dir = dir;
    this.file = FileChannel.open(Path.of(dir.indexFile()));
    this.slots = dir.capacity() / dir.blockSize();
  }

  /** The whole objects, by their place in Squid's index. Of two for one place, the later counts. */
  Int2ObjectMap<SwapState.Entry> list() throws IOException {
    Int2ObjectMap<SwapState.Entry> entries = new Int2ObjectOpenHashMap<>();
    for (int number = 0; number < slots; number++) {
      Slot head = slot(number);
      long bytes = head != null && head.first() == number ? lengthOf(head) : -1;
      if (head != null && bytes > 0) {
        int place = dir.placeOf(head.keySum());
        entries.merge(
            place,
            new SwapState.Entry(
                place, head.key(), bytes, head.writtenAt(), head.writtenAt(), 1, number),
            (known, found) -> found.storedAt() >= known.storedAt() ? found : known);
      }
    }
    return entries;
  }

  /** An object's header, or null if it has been overwritten. */
  @Nullable SwapFile head(SwapState.Entry entry) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    int number = entry.firstSlot();
    while (number >= 0 && bytes.size() < HEAD_BYTES) {
      Slot slot = slot(number);
      if (slot == null || slot.key() != entry.key()) {
        return null;
      }
      ByteBuffer payload = ByteBuffer.allocate(Math.min(slot.payload(), HEAD_BYTES));
      file.read(payload, offsetOf(number) + CacheDir.SLOT_HEADER_BYTES);
      bytes.write(payload.array());
      number = slot.next();
    }
    return SwapFile.read(new ByteArrayInputStream(bytes.toByteArray()));
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  /** The bytes along a chain, or -1 if it is broken or runs in a circle. */
  private long lengthOf(Slot head) throws IOException {
    long bytes = 0;
    Slot slot = head;
    // A circle comes back to the slot that was noted at the latest power of two.
    int noted = head.first();
    for (long step = 1; slot != null && slot.key() == head.key() && slot.next() != noted; step++) {
      bytes += slot.payload();
      if (slot.next() < 0) {
        return bytes;
      }
      noted = Long.bitCount(step) == 1 ? slot.next() : noted;
      slot = slot(slot.next());
    }
    return -1;
  }

  /** Null if it is unused, damaged or beyond the file. */
  private @Nullable Slot slot(int number) throws IOException {
    if (number >= slots || file.read(header.clear(), offsetOf(number)) < header.capacity()) {
      return null;
    }
    int payload = header.getInt(24);
    if (payload <= 0 || payload > dir.blockSize() - CacheDir.SLOT_HEADER_BYTES) {
      return null;
    }
    return new Slot(
        Long.reverseBytes(header.getLong(0)),
        header.getLong(0) + header.getLong(8),
        payload,
        header.getInt(28),
        header.getInt(32),
        header.getInt(36));
  }

  private long offsetOf(int number) {
    return CacheDir.ROCK_HEADER_BYTES + (long) number * dir.blockSize();
  }
}
