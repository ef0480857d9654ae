package io.squidpilot.engine.log;

/** The values that a field can have. Any but a time may also be a dash. */
enum Shape {
  DIGITS,
  SECONDS,
  STATUS,
  DECIMAL,
  NAME,
  METHOD,
  HOST,
  WORD,
  PATH,
  CALENDAR,
  TEXT;

  /** Ten digits last until the year 2286. */
  private static final int SECONDS_DIGITS = 10;

  private static final int STATUS_DIGITS = 3;

  boolean isNumber() {
    return this == DIGITS || this == SECONDS || this == STATUS || this == DECIMAL;
  }

  /** Where the longest value that starts at {@code from} can end. */
  int longestEnd(byte[] line, int from, int to) {
    if (this == TEXT || this == PATH) {
      return to;
    }
    if (this == CALENDAR) {
      return Stamps.calendarEnd(line, from, to);
    }
    int digits = this == SECONDS ? SECONDS_DIGITS : this == STATUS ? STATUS_DIGITS : to - from;
    int limit = Math.min(to, from + digits);
    int end = from;
    while (end < limit && allows(line[end] & 0xff)) {
      end++;
    }
    return end == from && from < to && line[from] == '-' ? from + 1 : end;
  }

  private boolean allows(int c) {
    return switch (this) {
      case DIGITS, SECONDS, STATUS -> isDigit(c);
      case DECIMAL -> isDigit(c) || c == '.' || c == '-';
      case NAME -> c == '_' || Character.isLetter(c);
      case METHOD -> c > ' ' && c != '/' && c != ':';
      case HOST -> c > ' ' && c != '/';
      default -> c > ' ';
    };
  }

  private static boolean isDigit(int c) {
    return c >= '0' && c <= '9';
  }
}
