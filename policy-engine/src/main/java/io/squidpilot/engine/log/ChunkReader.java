package io.squidpilot.engine.log;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Cuts one log into lines and parses them, a chunk at a time. */
final class ChunkReader implements Closeable {
  /** Leaves room for two header blocks of Squid's largest size. */
  private static final int MAX_LINE_BYTES = Chunk.BYTES * 3 / 4;

  private static final long MAX_BYTES_BEFORE_FIRST_ROW = 256L << 20;
  private static final int EXAMPLE_BYTES = 200;

  private final InputStream in;
  private final LineDecoder decoder;
  private final byte[] unfinished = new byte[MAX_LINE_BYTES];
  private int unfinishedLength;
  private boolean inOverlongLine;
  private boolean ended;
  private boolean previousOpenEnded = true;
  private long bytesRead;
  private long lineNumber = 1;

  long rows;
  long skippedLines;
  long exampleLineNumber;
  String example = "";

  /** Why the log ended early, if it did. */
  @Nullable IOException damage;

  ChunkReader(InputStream in, LogFormat format) {
    this.in = in;
    this.decoder = new LineDecoder(format);
  }

  /** Fills the chunk with the next rows, and returns false when there are none. */
  boolean fill(Chunk chunk) {
    chunk.size = 0;
    while (chunk.size == 0 && !ended) {
      System.arraycopy(unfinished, 0, chunk.bytes, 0, unfinishedLength);
      parse(chunk, read(chunk.bytes, unfinishedLength));
      cutExtraColumns(chunk);
      rows += chunk.size;
      ended |= rows == 0 && bytesRead > MAX_BYTES_BEFORE_FIRST_ROW;
    }
    return chunk.size > 0;
  }

  /** A URL seldom holds a space. If most seem to, what follows the space is another column. */
  private static void cutExtraColumns(Chunk chunk) {
    int spaced = 0;
    for (int i = 0; i < chunk.size; i++) {
      spaced += chunk.rows.get(i).spacedUrl ? 1 : 0;
    }
    if (spaced > Math.max(2, chunk.size / 2)) {
      chunk.rows.subList(0, chunk.size).forEach(LogRow::cutUrlAtSpace);
    }
  }

  List<String> doubts() {
    return decoder.doubts();
  }

  boolean isEmpty() {
    return skippedLines == 0 && rows == 0 && damage == null;
  }

  private int read(byte[] bytes, int from) {
    int length = from;
    try {
      while (length < Chunk.BYTES && !ended) {
        int count = in.read(bytes, length, Chunk.BYTES - length);
        ended = count < 0;
        length += Math.max(0, count);
      }
    } catch (IOException e) {
      damage = e;
      ended = true;
    }
    bytesRead += length - from;
    return length;
  }

  /** A NUL ends a line too, since a crash leaves a run of them where a line was cut. */
  private void parse(Chunk chunk, int length) {
    byte[] bytes = chunk.bytes;
    int start = 0;
    for (int end = Bytes.findBelow(bytes, 0, length, '\r' + 1);
        end < length;
        end = Bytes.findBelow(bytes, end + 1, length, '\r' + 1)) {
      byte b = bytes[end];
      if (b == '\n' || b == '\r' || b == 0) {
        parseLine(chunk, start, end, b != 0);
        lineNumber += b == '\n' ? 1 : 0;
        start = end + 1;
      }
    }
    if (ended) {
      parseLine(chunk, start, length, false);
    } else if (length - start > MAX_LINE_BYTES) {
      parseLine(chunk, start, length, false);
      inOverlongLine = true;
      start = length;
    }
    unfinishedLength = ended ? 0 : length - start;
    System.arraycopy(bytes, start, unfinished, 0, unfinishedLength);
  }

  private void parseLine(Chunk chunk, int from, int to, boolean terminated) {
    if (inOverlongLine || Bytes.skipBlanks(chunk.bytes, from, to) == to) {
      inOverlongLine = false;
      return;
    }
    LogRow row = chunk.spareRow();
    if (to - from <= MAX_LINE_BYTES
        && decoder.decode(chunk.bytes, from, to, row)
        && (terminated || !row.openEnded || previousOpenEnded)) {
      previousOpenEnded = row.openEnded;
      chunk.size++;
    } else if (skippedLines++ == 0) {
      exampleLineNumber = lineNumber;
      example = new String(chunk.bytes, from, Math.min(to - from, EXAMPLE_BYTES), ISO_8859_1);
    }
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
