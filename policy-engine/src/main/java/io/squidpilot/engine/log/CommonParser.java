package io.squidpilot.engine.log;

/**
 * The common and combined formats, Squid's or a web server's: {@code client ident user [time]
 * "request" status size}, then perhaps {@code "referer" "agent"}, and {@code tag:hierarchy}
 * anywhere after the size.
 */
final class CommonParser implements LineParser {
  private static final String REQUEST_START = "] \"";
  private static final int MAX_STAMP_LENGTH = 40;
  private static final String[] TAG_STARTS = {"TCP_", "UDP_", "TAG_", "ICP_", "NONE_", "NONE:"};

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
    if (methodEnd == to) {
      return row.setUrl(from, to);
    }
    int urlEnd = Bytes.find(line, methodEnd + 1, to, " HTTP/");
    row.spacedUrl = Bytes.wordEnd(line, methodEnd + 1, urlEnd) < urlEnd;
    return row.setUrl(methodEnd + 1, urlEnd);
  }

  private boolean parseReply(byte[] line, int from, int to, LogRow row) {
    int sizeStart = Bytes.skipBlanks(line, from, to);
    int sizeEnd = Bytes.wordEnd(line, sizeStart, to);
    row.openEnded = sizeEnd == to;
    if (Bytes.startsWith(line, sizeEnd, to, " \"")) {
      row.setReferer(sizeEnd + 2, Bytes.find(line, sizeEnd + 2, to, '"'));
    }
    int next = Bytes.skipBlanks(line, sizeEnd, to);
    row.extraColumns = Bytes.number(line, next, Bytes.wordEnd(line, next, to)) >= 0;
    parseTag(line, sizeEnd, to, row);
    return row.setSize(Bytes.numberOrDash(line, sizeStart, sizeEnd));
  }

  /** A client can put a tag into its User-Agent, so one that ends the line comes first. */
  private void parseTag(byte[] line, int from, int to, LogRow row) {
    int start = to;
    while (start > from && !isBeforeWord(line[start - 1])) {
      start--;
    }
    if (!startsTag(line, start, to)) {
      start = from + 1;
      while (start < to && !(isBeforeWord(line[start - 1]) && startsTag(line, start, to))) {
        start++;
      }
    }
    int end = start;
    while (end < to && line[end] >= 'A' && line[end] <= '_' && line[end] != ']') {
      end++;
    }
    if (start < end) {
      row.setTag(tags.of(line, start, end));
    }
  }

  private static boolean isBeforeWord(byte b) {
    return b == ' ' || b == '\t' || b == '"' || b == '[' || b == '=';
  }

  private static boolean startsTag(byte[] line, int from, int to) {
    for (String start : TAG_STARTS) {
      if (Bytes.startsWith(line, from, to, start)) {
        return true;
      }
    }
    return false;
  }
}
