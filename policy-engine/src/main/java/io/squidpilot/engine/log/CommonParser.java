package io.squidpilot.engine.log;

/**
 * The common and combined formats, Squid's or a web server's: {@code client ident user [time]
 * "request" status size}, then perhaps {@code "referer" "agent"}, then perhaps {@code
 * tag:hierarchy}.
 */
final class CommonParser implements LineParser {
  private static final String REQUEST_START = "] \"";
  private static final int MAX_STAMP_LENGTH = 40;

  private final Stamps stamps = new Stamps();
  private final Tags tags = new Tags();

  @Override
  public boolean parse(byte[] line, int from, int to, LogRow row) {
    int stampEnd = Bytes.find(line, from, to, REQUEST_START);
    int stampStart = stampEnd;
    while (stampStart > Math.max(from, stampEnd - MAX_STAMP_LENGTH)
        && line[stampStart - 1] != '[') {
      stampStart--;
    }
    row.timeMillis = stampEnd == to ? -1 : stamps.calendar(line, stampStart, stampEnd);
    if (row.timeMillis < 0) {
      return false;
    }
    parseClient(line, from, stampStart - 1, row);
    int request = stampEnd + REQUEST_START.length();
    // Squid does not escape quotes, so the request ends at the first one before a status.
    for (int quote = Bytes.find(line, request, to, "\" ");
        quote < to;
        quote = Bytes.find(line, quote + 1, to, "\" ")) {
      int statusEnd = Bytes.wordEnd(line, quote + 2, to);
      if (row.setStatus(Bytes.numberOrDash(line, quote + 2, statusEnd))) {
        return parseRequest(line, request, quote, row) && parseReply(line, statusEnd, to, row);
      }
    }
    return false;
  }

  /**
   * The client is the word before the ident's dash, whatever prefix the line has and however many
   * words the user's name has.
   */
  private static void parseClient(byte[] line, int from, int to, LogRow row) {
    int clientStart = from;
    int clientEnd = Bytes.wordEnd(line, from, to);
    int start = from;
    for (int end = clientEnd; end < to; end = Bytes.wordEnd(line, start, to)) {
      if (end - start > 1 && Bytes.startsWith(line, end, to, " - ") && end + 3 < to) {
        clientStart = start;
        clientEnd = end;
      }
      start = Bytes.skipBlanks(line, end, to);
    }
    row.setClient(clientStart, clientEnd);
  }

  private static boolean parseRequest(byte[] line, int from, int to, LogRow row) {
    int methodEnd = Bytes.wordEnd(line, from, to);
    row.setMethod(from, methodEnd);
    return methodEnd == to
        ? row.setUrl(from, to)
        : row.setUrl(methodEnd + 1, Bytes.find(line, methodEnd + 1, to, " HTTP/"));
  }

  private boolean parseReply(byte[] line, int from, int to, LogRow row) {
    int sizeStart = Bytes.skipBlanks(line, from, to);
    int sizeEnd = Bytes.wordEnd(line, sizeStart, to);
    row.openEnded = sizeEnd == to;
    if (Bytes.startsWith(line, sizeEnd, to, " \"")) {
      row.setReferer(sizeEnd + 2, Bytes.find(line, sizeEnd + 2, to, '"'));
    }
    int last = to;
    while (last > sizeEnd && line[last - 1] != ' ' && line[last - 1] != '"') {
      last--;
    }
    int colon = Bytes.find(line, last, to, ':');
    if (colon < to && line[last] >= 'A' && line[last] <= 'Z') {
      row.outcome = tags.outcomeOf(line, last, colon);
    }
    return row.setSize(Bytes.numberOrDash(line, sizeStart, sizeEnd));
  }
}
