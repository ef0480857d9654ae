package io.squidpilot.engine.log;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Searches in a range of bytes, eight at a time. Each search returns {@code to} when it finds
 * nothing. An array must have {@link #SLACK} more bytes after any range.
 */
final class Bytes {
  static final int SLACK = Long.BYTES;

  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;
  private static final int MAX_DIGITS = 15;

  private Bytes() {}

  static int find(byte[] bytes, int from, int to, char wanted) {
    int i = from;
    while (i < to) {
      long found = flagBelow(word(bytes, i) ^ (ONES * wanted), 1);
      if (found != 0) {
        return Math.min(to, i + (Long.numberOfTrailingZeros(found) >>> 3));
      }
      i += Long.BYTES;
    }
    return to;
  }

  /** Finds an ASCII code below {@code limit}. */
  static int findBelow(byte[] bytes, int from, int to, int limit) {
    int i = from;
    while (i < to) {
      long found = flagBelow(word(bytes, i), limit);
      if (found != 0) {
        return Math.min(to, i + (Long.numberOfTrailingZeros(found) >>> 3));
      }
      i += Long.BYTES;
    }
    return to;
  }

  static int find(byte[] bytes, int from, int to, String text) {
    int i = find(bytes, from, to, text.charAt(0));
    while (i < to && !startsWith(bytes, i, to, text)) {
      i = find(bytes, i + 1, to, text.charAt(0));
    }
    return i;
  }

  static boolean startsWith(byte[] bytes, int from, int to, String text) {
    if (to - from < text.length()) {
      return false;
    }
    for (int i = 0; i < text.length(); i++) {
      if ((bytes[from + i] & 0xff) != text.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  /** Finds the end of the word that starts at {@code from}. */
  static int wordEnd(byte[] bytes, int from, int to) {
    return findBelow(bytes, from, to, ' ' + 1);
  }

  /** Finds the first byte that is neither white space nor a control character. */
  static int skipBlanks(byte[] bytes, int from, int to) {
    int i = from;
    while (i < to) {
      long word = word(bytes, i);
      long found = (word | ((word & ~HIGH_BITS) + ONES * (0x7f - ' '))) & HIGH_BITS;
      if (found != 0) {
        return Math.min(to, i + (Long.numberOfTrailingZeros(found) >>> 3));
      }
      i += Long.BYTES;
    }
    return Math.max(from, to);
  }

  /** The range's decimal value, or -1 if it is not a number. */
  static long number(byte[] bytes, int from, int to) {
    int digits = to - from;
    if (digits <= 0 || digits > MAX_DIGITS) {
      return -1;
    }
    if (digits <= Long.BYTES) {
      return shortNumber(bytes, from, digits);
    }
    long high = shortNumber(bytes, from, digits - Long.BYTES);
    long low = shortNumber(bytes, to - Long.BYTES, Long.BYTES);
    return (high | low) < 0 ? -1 : high * 100_000_000 + low;
  }

  /** Reads up to eight digits at once, since a loop's end is hard for the processor to predict. */
  private static long shortNumber(byte[] bytes, int from, int digits) {
    long values = (word(bytes, from) ^ (ONES * '0')) << (Long.SIZE - Byte.SIZE * digits);
    if (((values | (values + ONES * (0x80 - 10))) & HIGH_BITS) != 0) {
      return -1;
    }
    long pairs = (values * 10 + (values >>> 8)) & 0x00ff00ff00ff00ffL;
    long quads = (pairs * 100 + (pairs >>> 16)) & 0x0000ffff0000ffffL;
    return (quads * 10_000 + (quads >>> 32)) & 0xffffffffL;
  }

  /** The eight bytes from an index on. The array must have room for them. */
  static long word(byte[] bytes, int from) {
    return (long) WORDS.get(bytes, from);
  }

  /** Like {@link #number}, but takes a log's dash for 0. */
  static long numberOrDash(byte[] bytes, int from, int to) {
    return to - from == 1 && bytes[from] == '-' ? 0 : number(bytes, from, to);
  }

  /** Sets the high bit of the word's first byte that is below the limit, and of none before it. */
  private static long flagBelow(long word, int limit) {
    return (word - ONES * limit) & ~word & HIGH_BITS;
  }
}
