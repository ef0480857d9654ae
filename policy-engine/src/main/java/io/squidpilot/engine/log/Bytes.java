package io.squidpilot.engine.log;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Searches in a range of bytes. Each search returns {@code to} when it finds nothing. */
final class Bytes {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;
  private static final int MAX_DIGITS = 15;

  private Bytes() {}

  /** Finds a byte, eight at a time. */
  static int find(byte[] bytes, int from, int to, char wanted) {
    int i = from;
    for (; i + Long.BYTES <= to; i += Long.BYTES) {
      long found = flagBelow((long) WORDS.get(bytes, i) ^ (ONES * wanted), 1);
      if (found != 0) {
        return i + Long.numberOfTrailingZeros(found) / Byte.SIZE;
      }
    }
    while (i < to && bytes[i] != wanted) {
      i++;
    }
    return Math.min(i, to);
  }

  /** Finds an ASCII code below {@code limit}, eight at a time. */
  static int findBelow(byte[] bytes, int from, int to, int limit) {
    int i = from;
    for (; i + Long.BYTES <= to; i += Long.BYTES) {
      long found = flagBelow((long) WORDS.get(bytes, i), limit);
      if (found != 0) {
        return i + Long.numberOfTrailingZeros(found) / Byte.SIZE;
      }
    }
    while (i < to && (bytes[i] & 0xff) >= limit) {
      i++;
    }
    return Math.min(i, to);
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
    while (i < to && (bytes[i] & 0xff) <= ' ') {
      i++;
    }
    return i;
  }

  /** The range's decimal value, or -1 if it is not a number. */
  static long number(byte[] bytes, int from, int to) {
    if (from >= to || to - from > MAX_DIGITS) {
      return -1;
    }
    long value = 0;
    for (int i = from; i < to; i++) {
      int digit = bytes[i] - '0';
      if (digit < 0 || digit > 9) {
        return -1;
      }
      value = 10 * value + digit;
    }
    return value;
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
