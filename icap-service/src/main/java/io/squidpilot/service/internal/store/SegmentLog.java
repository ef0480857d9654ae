package io.squidpilot.service.internal.store;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Consumer;
import org.mapdb.Atomic;
import org.mapdb.DB;
import org.mapdb.Serializer;

/**
 * A queue of byte segments in a MapDB file, appended to in transactions.
 *
 * <p>Segments are cut into blocks of one size. MapDB reuses freed space only for a record of the
 * same size and cannot compact a transactional file, so this is what keeps the file from growing.
 */
final class SegmentLog implements AutoCloseable {
  private static final int BLOCK_BYTES = 16 * 1024 - 16;

  /** A block starts with its segment's length and checksum. */
  private static final int PAYLOAD_BYTES = BLOCK_BYTES - 2 * Integer.BYTES;

  /** Removing reads each block, so a long lap is removed over many commits. */
  private static final int MAX_REMOVALS_PER_APPEND = 256;

  private final DB db;
  private final Map<Long, byte[]> blocks;
  private final Atomic.Long first;
  private final Atomic.Long end;

  /** Blocks before this position are gone. Those from here to {@link #first} wait for it. */
  private final Atomic.Long removed;

  private final Atomic.Long lapStart;
  private final Atomic.Integer cursor;

  SegmentLog(Path file) {
    db = AtomicVolume.openDatabase(file);
    try {
      blocks = db.hashMap("blocks", Serializer.LONG, Serializer.BYTE_ARRAY).createOrOpen();
      first = db.atomicLong("first").createOrOpen();
      end = db.atomicLong("end").createOrOpen();
      removed = db.atomicLong("removed", first.get()).createOrOpen();
      lapStart = db.atomicLong("lap_start").createOrOpen();
      cursor = db.atomicInteger("cursor").createOrOpen();
    } catch (RuntimeException e) {
      db.close();
      throw e;
    }
  }

  /** How far the lap under way has come, or 0 between laps. */
  int cursor() {
    return cursor.get();
  }

  /**
   * Appends a segment, all or nothing. A next cursor of 0 ends the lap, and drops the segments from
   * before it.
   */
  void append(ByteBuffer segment, int nextCursor) {
    long position = end.get();
    if (cursor.getAndSet(nextCursor) == 0) {
      lapStart.set(position);
    }
    if (nextCursor == 0) {
      first.set(lapStart.get());
    }
    int length = segment.remaining();
    int checksum = Checksums.of(segment);
    for (int offset = 0; offset < length; offset += PAYLOAD_BYTES) {
      ByteBuffer block = ByteBuffer.allocate(BLOCK_BYTES).putInt(length).putInt(checksum);
      blocks.put(
          position++,
          block.put(segment.slice(offset, Math.min(PAYLOAD_BYTES, length - offset))).array());
    }
    end.set(position);
    long kept = Math.min(first.get(), removed.get() + MAX_REMOVALS_PER_APPEND);
    for (long old = removed.getAndSet(kept); old < kept; old++) {
      blocks.keySet().remove(old);
    }
    db.commit();
  }

  /** Passes on every segment, the newest first. */
  void readBackwards(Consumer<ByteBuffer> reader) {
    for (long position = end.get(); position > first.get(); ) {
      ByteBuffer last = block(position - 1);
      int length = last.getInt();
      int count = (length + PAYLOAD_BYTES - 1) / PAYLOAD_BYTES;
      if (count < 1 || count > position - first.get()) {
        throw new IllegalStateException("a segment has an impossible length");
      }
      position -= count;
      byte[] segment = new byte[length];
      for (int i = 0; i < count; i++) {
        block(position + i)
            .get(
                BLOCK_BYTES - PAYLOAD_BYTES,
                segment,
                i * PAYLOAD_BYTES,
                Math.min(PAYLOAD_BYTES, length - i * PAYLOAD_BYTES));
      }
      if (Checksums.of(ByteBuffer.wrap(segment)) != last.getInt()) {
        throw new IllegalStateException("a segment has a wrong checksum");
      }
      reader.accept(ByteBuffer.wrap(segment));
    }
  }

  @Override
  public void close() {
    db.close();
  }

  private ByteBuffer block(long position) {
    return ByteBuffer.wrap(requireNonNull(blocks.get(position), "a block is missing"));
  }
}
