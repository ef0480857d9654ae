package io.squidpilot.engine.log;

/** How Squid escapes a value, as the character after a code's per cent sign asks. */
enum Encoding {
  /** Nothing that can be undone: the value is raw, or a per cent sign in it was left as it was. */
  NONE,
  QUOTED,
  SHELL,
  BRACKETED,
  PERCENT;

  static Encoding of(char sign) {
    return switch (sign) {
      case '"' -> QUOTED;
      case '/' -> SHELL;
      case '[' -> BRACKETED;
      case '#' -> PERCENT;
      default -> NONE;
    };
  }

  /** The encoding in force after a literal: quotes and brackets set it for the codes in them. */
  Encoding after(String literal) {
    Encoding current = this;
    for (int i = 0; i < literal.length(); i++) {
      char c = literal.charAt(i);
      if (current == NONE && (c == '"' || c == '[')) {
        current = of(c);
      } else if (c == (current == QUOTED ? '"' : ']')) {
        current = NONE;
      }
    }
    return current;
  }

  /** Whether a value that starts at {@code from} can end at {@code end}, outside any escape. */
  boolean canEnd(byte[] line, int from, int end) {
    if (this != QUOTED && this != SHELL) {
      return true;
    }
    int closed = this == SHELL && line[from] == '"' ? end - 1 : end;
    int backslashes = 0;
    while (closed - backslashes > from && line[closed - backslashes - 1] == '\\') {
      backslashes++;
    }
    return backslashes % 2 == 0 && (closed == end || (closed > from && line[closed] == '"'));
  }

  /** Decodes a value in place and returns its new end. */
  int decode(byte[] line, int from, int to) {
    if (this == NONE) {
      return to;
    }
    int quote = this == SHELL && line[from] == '"' ? 1 : 0;
    boolean percent = this == PERCENT || this == BRACKETED;
    int end = from;
    int i = from + quote;
    while (i < to - quote) {
      byte b = line[i++];
      if (b == '%' && percent && i + 2 <= to && hexPair(line, i) >= 0) {
        b = (byte) hexPair(line, i);
        i += 2;
      } else if (b == '\\' && this != PERCENT && i < to && (line[i] == '\\' || line[i] == '"')) {
        b = line[i++];
      }
      line[end++] = b;
    }
    return end;
  }

  /** Negative unless both characters are hexadecimal digits. */
  private static int hexPair(byte[] line, int at) {
    return Character.digit(line[at], 16) << 4 | Character.digit(line[at + 1], 16);
  }
}
