package io.squidpilot.engine.log;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

/** Remembers what result tags mean, so that each is only spelled out once. */
final class Tags {
  private static final int SLOT_BITS = 8;
  private static final int SLOTS = 1 << SLOT_BITS;

  private final long[] hashes = new long[SLOTS];
  private final Tag[] tags = new Tag[SLOTS];

  Tag of(byte[] line, int from, int to) {
    long hash = (long) to - from;
    for (int i = from; i < to; i += Long.BYTES) {
      long own = Bytes.word(line, i) << (Byte.SIZE * Math.max(0, i + Long.BYTES - to));
      hash = (Long.rotateLeft(hash, 29) ^ own) * 0x9e3779b97f4a7c15L;
    }
    int slot = (int) (hash >>> (Long.SIZE - SLOT_BITS));
    if (hashes[slot] != hash || tags[slot] == null) {
      hashes[slot] = hash;
      tags[slot] = Tag.parse(new String(line, from, to - from, ISO_8859_1));
    }
    return tags[slot];
  }
}
