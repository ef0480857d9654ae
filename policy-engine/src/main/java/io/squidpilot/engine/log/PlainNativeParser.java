package io.squidpilot.engine.log;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Arrays;

/**
 * A fast way through the usual line of Squid's own format: a GET in Squid's exact spacing, with one
 * word in each field. It declines all else, and otherwise agrees with {@link NativeParser}.
 */
final class PlainNativeParser implements LineParser {
  // Columns of "1700000000.000     12 client".
  private static final int POINT = 10;
  private static final int TIME_END = 14;
  private static final int ELAPSED_END = 21;
  private static final int SHORTEST_LINE = 48;

  private static final long GET = wordOf(" GET ");
  private static final long GET_MASK = (1L << (Byte.SIZE * " GET ".length())) - 1;
  private static final long NO_USER = wordOf(" - HIER_");

  private final Tags tags;

  PlainNativeParser(Tags tags) {
    this.tags = tags;
  }

  @Override
  public boolean parse(byte[] line, int from, int to, LogRow row) {
    if (to - from < SHORTEST_LINE
        || line[from + POINT] != '.'
        || line[from + TIME_END] != ' '
        || line[from + ELAPSED_END] != ' ') {
      return false;
    }
    long seconds = Bytes.number(line, from, from + POINT);
    long millis = Bytes.number(line, from + POINT + 1, from + TIME_END);
    long elapsed =
        Bytes.number(line, Bytes.skipBlanks(line, from + TIME_END, to), from + ELAPSED_END);
    int client = from + ELAPSED_END + 1;
    int clientEnd = Bytes.wordEnd(line, client, to);
    int resultEnd = Bytes.wordEnd(line, clientEnd + 1, to);
    int sizeEnd = Bytes.wordEnd(line, resultEnd + 1, to);
    int tagEnd = resultEnd - "/200".length();
    if ((seconds | millis | elapsed) < 0
        || clientEnd == client
        || tagEnd <= clientEnd + 1
        || line[tagEnd] != '/'
        || (Bytes.word(line, sizeEnd) & GET_MASK) != GET
        || !row.setStatus(Bytes.number(line, tagEnd + 1, resultEnd))
        || !row.setSize(Bytes.number(line, resultEnd + 1, sizeEnd))) {
      return false;
    }
    row.timeMillis = 1000 * seconds + millis;
    row.setElapsed(elapsed);
    row.setClient(client, clientEnd);
    row.setTag(tags.of(line, clientEnd + 1, tagEnd));
    return parseRest(line, sizeEnd + " GET ".length(), to, row);
  }

  private static boolean parseRest(byte[] line, int url, int to, LogRow row) {
    int urlEnd = Bytes.wordEnd(line, url, to);
    int hierarchy = urlEnd + " - ".length();
    int type = Bytes.wordEnd(line, hierarchy, to) + 1;
    if (Bytes.word(line, urlEnd) != NO_USER
        || type >= to
        || Bytes.find(line, hierarchy, type, '/') == type
        || (line[type] < 'A' && line[type] != '-')
        || Bytes.wordEnd(line, type, to) < to) {
      return false;
    }
    row.setContentType(type, to);
    return row.setUrl(url, urlEnd);
  }

  private static long wordOf(String text) {
    return Bytes.word(Arrays.copyOf(text.getBytes(ISO_8859_1), Long.BYTES), 0);
  }
}
