package io.squidpilot.service.internal.squid;

/** Reads numbers from logs, where a dash or a question mark is as common as a digit. */
public final class Digits {
  /** Enough for any size or time, and few enough that sums of them cannot overflow. */
  private static final int MAX_DIGITS = 13;

  private Digits() {}

  /** The number between two indices, or -1 if there is anything but digits. */
  public static long parse(String text, int start, int end) {
    if (end <= start || end - start > MAX_DIGITS) {
      return -1;
    }
    long value = 0;
    for (int i = start; i < end; i++) {
      int digit = text.charAt(i) - '0';
      if (digit < 0 || digit > 9) {
        return -1;
      }
      value = value * 10 + digit;
    }
    return value;
  }
}
