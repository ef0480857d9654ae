package io.squidpilot.engine.log;

/**
 * Squid's own format: {@code time elapsed client tag/status size method URL user hierarchy/peer
 * type}, and then the headers under {@code log_mime_hdrs}.
 *
 * <p>Client, URL, user and type may hold spaces, so the two fields with a slash serve as anchors.
 * Many sites add columns to this format. A line is refused where they leave its fields in doubt.
 */
final class NativeParser implements LineParser {
  private static final int STATUS_LENGTH = "/200".length();
  private static final int MAX_WORDS_IN_FIELD = 16;
  private static final String REFERER = "Referer: ";

  private final Tags tags = new Tags();
  private final PlainNativeParser plain = new PlainNativeParser(tags);

  /** The current word. */
  private int start;

  private int end;

  @Override
  public boolean parse(byte[] line, int from, int to, LogRow row) {
    if (plain.parse(line, from, to, row)) {
      return true;
    }
    row.reset(line);
    end = from;
    advance(line, to);
    row.timeMillis = Stamps.epoch(line, start, end);
    if (row.timeMillis < 0 || !advance(line, to)) {
      return false;
    }
    // A clock that is set back makes the elapsed time negative.
    boolean negative = line[start] == '-';
    long elapsed = Bytes.number(line, negative ? start + 1 : start, end);
    row.setElapsed(negative ? 0 : elapsed);
    if (elapsed < 0 || !parseClientAndResult(line, to, row)) {
      return false;
    }
    advance(line, to);
    if (!row.setSize(Bytes.numberOrDash(line, start, end)) || !advance(line, to)) {
      return false;
    }
    row.setMethod(start, end);
    // Squid logs any junk as the method of a request that it could not parse.
    if ((!isMethod(line) && row.outcome() != Outcome.DENIED)
        || !parseUrlAndHierarchy(line, to, row)) {
      return false;
    }
    while (advance(line, to) && isNumber(line, start, end)) {
      row.extraColumns = true;
    }
    row.setContentType(start, end);
    if (end < to) {
      parseHeaders(line, to, row);
    }
    return true;
  }

  private boolean parseClientAndResult(byte[] line, int to, LogRow row) {
    advance(line, to);
    int clientStart = start;
    int clientEnd = end;
    for (int words = 0; words < MAX_WORDS_IN_FIELD; words++) {
      advance(line, to);
      if (isResult(line)) {
        row.setClient(clientStart, clientEnd);
        row.setStatus(Bytes.number(line, end - STATUS_LENGTH + 1, end));
        row.setTag(tags.of(line, start, end - STATUS_LENGTH));
        return true;
      }
      if (isNumber(line, clientStart, clientEnd)) {
        return false; // Either of two numbers could be the elapsed time.
      }
      row.extraColumns |= isNumber(line, start, end) || isAddress(line, clientStart, clientEnd);
      clientEnd = row.extraColumns ? clientEnd : end;
    }
    return false;
  }

  private boolean parseUrlAndHierarchy(byte[] line, int to, LogRow row) {
    advance(line, to);
    int urlStart = start;
    int firstEnd = end;
    int urlEnd = end;
    for (int words = 0; words < MAX_WORDS_IN_FIELD; words++) {
      int previousEnd = end;
      if (!advance(line, to) || isResult(line)) {
        return false; // The line was cut, and perhaps the next one follows at once.
      }
      if (words > 0 && isHierarchy(line)) {
        boolean usual = words == 1 && previousEnd - firstEnd == " -".length();
        row.spacedUrl = urlEnd > firstEnd;
        return (usual || !isShifted(line, urlStart, firstEnd, start))
            && row.setUrl(urlStart, urlEnd);
      }
      if (end - start == 1 && line[start] == '-') {
        urlEnd = previousEnd; // There is no user, so the words so far are all URL.
      }
    }
    return false;
  }

  /** Whether the word after the method is some other column, and the URL comes later. */
  private static boolean isShifted(byte[] line, int from, int firstEnd, int to) {
    return line[from] != '/'
        && Bytes.find(line, from, firstEnd, "://") == firstEnd
        && (Bytes.find(line, firstEnd, to, "://") < to
            || Bytes.find(line, firstEnd, to, " /") < to
            || Bytes.find(line, from, firstEnd, ':') == firstEnd);
  }

  private boolean isMethod(byte[] line) {
    for (int i = start; i < end; i++) {
      if (line[i] < 'A' && line[i] != '-') {
        return false;
      }
    }
    return true;
  }

  private static boolean isNumber(byte[] line, int from, int to) {
    return Bytes.number(line, from, to) >= 0;
  }

  private static boolean isAddress(byte[] line, int from, int to) {
    return Bytes.find(line, from, to, '.') < to || Bytes.find(line, from, to, ':') < to;
  }

  private void parseHeaders(byte[] line, int to, LogRow row) {
    int name = Bytes.find(line, end, to, REFERER);
    if (name < to) {
      row.setReferer(name + REFERER.length(), Bytes.find(line, name, to, "\\r"));
    }
  }

  private boolean isResult(byte[] line) {
    return end - start > STATUS_LENGTH
        && line[end - STATUS_LENGTH] == '/'
        && Bytes.number(line, end - STATUS_LENGTH + 1, end) >= 0;
  }

  private boolean isHierarchy(byte[] line) {
    int i = start;
    while (i < end && line[i] >= '0' && line[i] <= '_') {
      i++;
    }
    return (i > start && i < end && line[i] == '/') || Bytes.startsWith(line, start, end, "-/");
  }

  private boolean advance(byte[] line, int to) {
    start = Bytes.skipBlanks(line, end, to);
    end = Bytes.wordEnd(line, start, to);
    return start < end;
  }
}
