package io.squidpilot.engine.trace;

import io.squidpilot.engine.text.BadInputException;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * Blocks of variable-length numbers in a temporary file that has no name, so that not even a crash
 * leaves it behind. One thread writes; afterwards many may read.
 */
final class Spool implements Closeable {
  private static final int MAX_NUMBER_BYTES = 10;

  private final Path directory = Path.of(System.getProperty("java.io.tmpdir"));
  private final FileChannel file;
  private final LongArrayList blockEnds = LongArrayList.of(0);

  /** The numbers of one block, while it is written or read. */
  static final class Block {
    private final byte[] bytes;
    private int position;

    Block(int maxNumbers) {
      bytes = new byte[maxNumbers * MAX_NUMBER_BYTES];
    }

    /** Appends a number in seven-bit groups, so that small ones take a byte. */
    void put(long number) {
      long rest = number;
      for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
        bytes[position++] = (byte) (rest | 0x80);
      }
      bytes[position++] = (byte) rest;
    }

    long next() {
      long number = 0;
      for (int shift = 0; ; shift += 7) {
        byte b = bytes[position++];
        number |= (b & 0x7fL) << shift;
        if (b >= 0) {
          return number;
        }
      }
    }

    void putSigned(long number) {
      put(number << 1 ^ number >> 63);
    }

    long nextSigned() {
      long folded = next();
      return folded >>> 1 ^ -(folded & 1);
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
