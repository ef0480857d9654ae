package io.squidpilot.engine.log;

import java.util.ArrayList;
import java.util.List;

/** A stretch of a log's text, and the rows that point into it. */
final class Chunk {
  static final int BYTES = 1 << 18;

  final byte[] bytes = new byte[BYTES + Bytes.SLACK];
  final List<LogRow> rows = new ArrayList<>();

  /** The number of rows in use. */
  int size;

  /** The first row that is not in use. */
  LogRow spareRow() {
    if (size == rows.size()) {
      rows.add(new LogRow());
    }
    return rows.get(size);
  }
}
