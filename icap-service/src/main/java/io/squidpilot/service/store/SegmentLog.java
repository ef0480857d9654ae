package io.squidpilot.service.store;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.mapdb.Atomic;
import org.mapdb.DB;
import org.mapdb.DBMaker;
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

  private final DB db;
  private final Map<Long, byte[]> blocks;
  private final Atomic.Long first;
  private final Atomic.Long end;

  SegmentLog(Path file) {
    // No mmap: on a full disk it would crash the JVM rather than throw.
    db = DBMaker.fileDB(file.toFile()).fileChannelEnable().transactionEnable().make();
    try {
      blocks = db.hashMap("blocks", Serializer.LONG, Serializer.BYTE_ARRAY).createOrOpen();
      first = db.atomicLong("first").createOrOpen();
      end = db.atomicLong("end").createOrOpen();
    } catch (RuntimeException e) {
      db.close();
      throw e;
    }
  }

  /** The position at which the next segment will start. */
  long end() {
    return end.get();
  }

  /** Appends a segment and drops those before a position, all or nothing. */
  void append(byte[] segment, long keepFrom) {
    long position = end.get();
    int checksum = checksum(segment);
    for (int offset = 0; offset < segment.length; offset += PAYLOAD_BYTES) {
      ByteBuffer block = ByteBuffer.allocate(BLOCK_BYTES).putInt(segment.length).putInt(checksum);
      blocks.put(
          position++,
          block.put(segment, offset, Math.min(PAYLOAD_BYTES, segment.length - offset)).array());
    }
    end.set(position);
    for (long dropped = first.get(); dropped < keepFrom; dropped++) {
      blocks.keySet().remove(dropped);
    }
    first.set(Math.max(first.get(), keepFrom));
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
      if (checksum(segment) != last.getInt()) {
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

  private static int checksum(byte[] bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes);
    return (int) crc.getValue();
  }
}
