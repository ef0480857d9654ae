package io.squidpilot.engine.trace;

import io.squidpilot.engine.text.BadInputException;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * Blocks of variable-length numbers in a temporary file that has no name, so that not even a crash
 * leaves it behind. One thread writes; afterwards many may read.
 */
final class Spool implements Closeable {

  private final Path directory = Path.of(System.getProperty("java.io.tmpdir"));
  private final FileChannel file;
  private final LongArrayList blockEnds = LongArrayList.of(0);

  /**
   * The numbers of one block, while it is written or read. A number takes only as many bytes as it
   * needs, and the lengths of a group of up to eight stand before it. So no branch depends on data.
   */
  static final class Block {
    private static final VarHandle LONGS =
        MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle INTS =
        MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int LENGTH_BITS = 3;

    private final byte[] bytes;
    private int position;

    Block(int maxGroups) {
      bytes = new byte[maxGroups * (Integer.BYTES + Long.BYTES * Long.BYTES)];
    }

    /** Appends up to eight numbers below 2^56, with a byte of flags. */
    void put(long[] numbers, int flags) {
      int at = position + Integer.BYTES;
      int head = flags;
      for (int i = 0; i < numbers.length; i++) {
        int length = (Long.SIZE + 7 - Long.numberOfLeadingZeros(numbers[i])) >>> 3;
        LONGS.set(bytes, at, numbers[i]);
        at += length;
        head |= length << (Byte.SIZE + LENGTH_BITS * i);
      }
      INTS.set(bytes, position, head);
      position = at;
    }

    /** Reads as many numbers as were put, and returns their flags. */
    int next(long[] numbers) {
      int head = (int) INTS.get(bytes, position);
      int at = position + Integer.BYTES;
      for (int i = 0; i < numbers.length; i++) {
        int length = (head >>> (Byte.SIZE + LENGTH_BITS * i)) & 7;
        numbers[i] = (long) LONGS.get(bytes, at) & ((1L << (Byte.SIZE * length)) - 1);
        at += length;
      }
      position = at;
      return head & 0xff;
    }
  }

  Spool() {
    try {
      file =
          FileChannel.open(
              Files.createTempFile(directory, "squidpilot-", ".spool"),
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  int blocks() {
    return blockEnds.size() - 1;
  }

  /** Writes the block out and empties it. */
  void append(Block block) {
    try {
      ByteBuffer buffer = ByteBuffer.wrap(block.bytes, 0, block.position);
      while (buffer.hasRemaining()) {
        file.write(buffer);
      }
      blockEnds.add(blockEnds.getLong(blocks()) + block.position);
      block.position = 0;
    } catch (IOException e) {
      throw failure(e);
    }
  }

  void read(int index, Block block) {
    long start = blockEnds.getLong(index);
    int length = (int) (blockEnds.getLong(index + 1) - start);
    try {
      ByteBuffer buffer = ByteBuffer.wrap(block.bytes, 0, length);
      while (buffer.hasRemaining()) {
        if (file.read(buffer, start + buffer.position()) < 0) {
          throw new EOFException("the spool was cut");
        }
      }
      block.position = 0;
    } catch (IOException e) {
      throw failure(e);
    }
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private BadInputException failure(IOException cause) {
    return new BadInputException(
        BadInputException.cannot("keep a temporary file in", directory, cause).getMessage()
            + " (SQUIDPILOT_JAVA_OPTS=-Djava.io.tmpdir=DIR chooses another directory)",
        cause);
  }
}
