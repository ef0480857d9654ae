package io.squidpilot.engine.log;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.squidpilot.engine.url.Urls;

/** Remembers what result tags mean, so that each is only spelled out once. */
final class Tags {
  private static final int SLOTS = 256;

  private final long[] hashes = new long[SLOTS];
  private final Tag[] tags = new Tag[SLOTS];

  Tag of(byte[] line, int from, int to) {
    long hash = Urls.hash(line, from, to - from);
    int slot = (int) hash & (SLOTS - 1);
    if (hashes[slot] != hash || tags[slot] == null) {
      hashes[slot] = hash;
      tags[slot] = Tag.parse(new String(line, from, to - from, ISO_8859_1));
    }
    return tags[slot];
  }
}
