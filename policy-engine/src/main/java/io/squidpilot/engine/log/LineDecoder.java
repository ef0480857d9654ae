package io.squidpilot.engine.log;

import java.util.List;

/** Finds the log line inside whatever wraps it, and the parser that reads it. */
final class LineDecoder {
  private static final int MAX_PREFIX_WORDS = 24;

  /** A number below this, in 1990, is rather a size or a port than a time. */
  private static final long EARLIEST_MILLIS = 631_152_000_000L;

  private static final String EXPORTED = "MESSAGE=";

  /** Where Docker and journalctl keep the line in their JSON. */
  private static final List<String> JSON_KEYS = List.of("\"log\"", "\"MESSAGE\"");

  private final LineParser[] parsers;
  private final boolean json;
  private LineParser parser;
  private int prefixWords;

  LineDecoder(LogFormat format) {
    parsers = format.newParsers().toArray(LineParser[]::new);
    parser = parsers[0];
    json = format.isJson();
  }

  /** What the format of the latest readable line leaves unknown. */
  List<String> doubts() {
    return parser.doubts();
  }

  /** Fills the row and returns true, if the line can be read. May overwrite the line. */
  boolean decode(byte[] line, int from, int to, LogRow row) {
    if (line[from] == '{') {
      if (json && parse(line, from, to, row)) {
        return true;
      }
      for (int i = 0; i < JSON_KEYS.size(); i++) {
        int key = Bytes.find(line, from, to, JSON_KEYS.get(i));
        int value = Bytes.find(line, key + JSON_KEYS.get(i).length(), to, '"') + 1;
        if (value < to) {
          return parse(line, value, unescape(line, value, to), row);
        }
      }
    }
    // Concatenated files leave byte order marks in the middle.
    int mark = Bytes.startsWith(line, from, to, "\u00ef\u00bb\u00bf") ? 3 : 0;
    int key = Bytes.startsWith(line, from, to, EXPORTED) ? EXPORTED.length() : 0;
    return parse(line, from + mark + key, to, row);
  }

  /** Tries what worked for the previous line, then every parser after every syslog-like prefix. */
  private boolean parse(byte[] line, int from, int paddedTo, LogRow row) {
    int to = paddedTo;
    while (to > from && (line[to - 1] & 0xff) <= ' ') {
      to--;
    }
    int first = Bytes.skipBlanks(line, from, to);
    int start = first;
    for (int words = 0; words < prefixWords; words++) {
      start = nextWord(line, start, to);
    }
    row.reset(line);
    if (parser.parse(line, start, to, row)) {
      return true;
    }
    start = first;
    boolean afterNumber = false;
    for (int words = 0; words <= MAX_PREFIX_WORDS && start < to; words++) {
      // No wrapper ends in a number: that is a column, and skipping it would shift the others.
      for (int i = 0; i < parsers.length && !afterNumber; i++) {
        row.reset(line);
        if (parsers[i].parse(line, start, to, row)) {
          parser = parsers[i];
          prefixWords = words;
          return true;
        }
      }
      afterNumber =
          Stamps.epoch(line, start, Bytes.wordEnd(line, start, to)) >= 0
              && !startsWithTime(line, nextWord(line, start, to), to);
      start = nextWord(line, start, to);
    }
    return false;
  }

  private static boolean startsWithTime(byte[] line, int from, int to) {
    return Stamps.epoch(line, from, Bytes.wordEnd(line, from, to)) >= EARLIEST_MILLIS;
  }

  private static int nextWord(byte[] line, int from, int to) {
    return Bytes.skipBlanks(line, Bytes.wordEnd(line, from, to), to);
  }

  /** Decodes a JSON string in place and returns its new end, or its start if it never ends. */
  private static int unescape(byte[] line, int from, int to) {
    int end = from;
    int i = from;
    while (i < to - 1 && line[i] != '"') {
      byte b = line[i++];
      if (b == '\\') {
        b = line[i++];
        if (b == 'u' && i + 4 <= to) {
          b = (byte) (Character.digit(line[i + 2], 16) << 4 | Character.digit(line[i + 3], 16));
          i += 4;
        } else if (b == 'n' || b == 'r' || b == 't') {
          b = (byte) (b == 't' ? '\t' : ' ');
        }
      }
      line[end++] = b;
    }
    return i < to && line[i] == '"' ? end : from;
  }
}
