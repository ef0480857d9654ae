package io.squidpilot.service.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.squidpilot.engine.state.Column;
import io.squidpilot.engine.state.IdList;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Units;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The stored form of some {@link Rows}, big-endian. It names its own columns, so a release may add
 * or drop one without a migration.
 *
 * <pre>
 * int format, int id count
 * int n, n × (text name, int length, length × double)    totals
 * int n, n × (text name, byte width)                     columns
 * to the end: int id, a value for each column, int length, the blob
 * </pre>
 */
final class Segments {
  private static final int MAX_IDS = 1 << 29;

  /** The indices that are built after loading need the rest. */
  private static final double USABLE_HEAP_SHARE = 0.75;

  private Segments() {}

  /** Writes the rows that {@code ids} yields, until it is exhausted or the segment has its size. */
  static void write(Rows rows, IntSupplier ids, int enoughBytes, ByteBuf out) {
    out.writeInt(StateDirectory.FORMAT).writeInt(rows.idCount().getAsInt());
    Map<String, double[]> totals = rows.totals();
    out.writeInt(totals.size());
    totals.forEach(
        (name, values) -> {
          writeBytes(out, name.getBytes(UTF_8)).writeInt(values.length);
          Arrays.stream(values).forEach(out::writeDouble);
        });
    Map<String, Column> named = rows.columns();
    out.writeInt(named.size());
    named.forEach(
        (name, column) -> writeBytes(out, name.getBytes(UTF_8)).writeByte(column.width()));
    Column[] columns = named.values().toArray(Column[]::new);
    // Netty checks its buffer at every write, which would cost more than the value.
    ByteBuffer row = ByteBuffer.allocate(Integer.BYTES + Long.BYTES * columns.length);
    long limit = (long) out.writerIndex() + enoughBytes;
    for (int id; out.writerIndex() < limit && (id = ids.getAsInt()) != IdList.NONE; ) {
      row.clear().putInt(id);
      for (Column column : columns) {
        switch (column.width()) {
          case Byte.BYTES -> row.put((byte) column.bits(id));
          case Integer.BYTES -> row.putInt((int) column.bits(id));
          default -> row.putLong(column.bits(id));
        }
      }
      out.writeBytes(row.array(), 0, row.position());
      writeBytes(out, rows.savedBlob().apply(rows.blobs().get(id)));
    }
  }

  /** Loads segments, the newest first, keeping the first that it sees of each row and total. */
  static final class Loader implements Consumer<ByteBuffer> {
    private final Rows rows;
    private final Map<String, Column> columns;
    private final Map<String, double[]> missingTotals;
    private final Map<String, String> currentNames = new HashMap<>();
    private final BitSet loaded = new BitSet();
    private int idCount;

    Loader(Rows rows) {
      this.rows = rows;
      this.columns = rows.columns();
      this.missingTotals = rows.totals();
    }

    int idCount() {
      return idCount;
    }

    @Override
    public void accept(ByteBuffer in) {
      int format = in.getInt();
      int count = in.getInt();
      if (format != StateDirectory.FORMAT || count > MAX_IDS) {
        throw new IllegalStateException(
            "a segment has format " + format + " and " + count + " ids");
      }
      idCount = Math.max(idCount, count);
      requireHeap();
      rows.parts().values().forEach(part -> part.ensureIds(idCount));
      readTotals(in);
      int[] widths = new int[in.getInt()];
      @Nullable Column[] targets = new Column[widths.length];
      for (int i = 0; i < widths.length; i++) {
        targets[i] = columns.get(readName(in));
        widths[i] = in.get();
      }
      int rowBytes = Arrays.stream(widths).sum();
      while (in.hasRemaining()) {
        int id = in.getInt();
        if (loaded.get(id)) {
          in.position(
              in.position() + rowBytes + Integer.BYTES + in.getInt(in.position() + rowBytes));
        } else {
          loaded.set(id);
          readRow(in, id, widths, targets);
        }
      }
    }

    /** Stops with the remedy where loading on would run out of memory. */
    private void requireHeap() {
      long needed = rows.heapBytes(idCount);
      if (needed > USABLE_HEAP_SHARE * Runtime.getRuntime().maxMemory()) {
        throw new BadInputException(
            "the saved state of %s objects does not fit a heap of %s. Set SQUIDPILOT_JAVA_OPTS=-Xmx%dm or more in the service's environment. Nothing was changed."
                .formatted(
                    Units.count(idCount),
                    Units.bytes(Runtime.getRuntime().maxMemory()),
                    Long.highestOneBit(needed >> 20) * 4));
      }
    }

    private String readName(ByteBuffer in) {
      return currentNames.computeIfAbsent(new String(readBytes(in), UTF_8), rows.currentName());
    }

    private void readTotals(ByteBuffer in) {
      for (int i = in.getInt(); i > 0; i--) {
        double[] target = missingTotals.remove(readName(in));
        int length = in.getInt();
        if (target != null && target.length == length) {
          in.asDoubleBuffer().get(target);
        }
        in.position(in.position() + length * Double.BYTES);
      }
    }

    private void readRow(ByteBuffer in, int id, int[] widths, @Nullable Column[] targets) {
      for (int i = 0; i < widths.length; i++) {
        long bits =
            widths[i] == Byte.BYTES
                ? in.get()
                : widths[i] == Integer.BYTES ? in.getInt() : in.getLong();
        Column target = targets[i];
        if (target != null) {
          target.setBits(id, bits);
        }
      }
      rows.blobs().set(id, readBytes(in));
    }
  }

  private static ByteBuf writeBytes(ByteBuf out, byte[] bytes) {
    return out.writeInt(bytes.length).writeBytes(bytes);
  }

  private static byte[] readBytes(ByteBuffer in) {
    byte[] bytes = new byte[in.getInt()];
    in.get(bytes);
    return bytes;
  }
}
