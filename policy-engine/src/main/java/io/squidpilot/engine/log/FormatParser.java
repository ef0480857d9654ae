package io.squidpilot.engine.log;

import java.util.List;

/**
 * Any format, by its % codes. A field ends at the first place where its value has the right shape,
 * the literal after it follows and the rest of the line fits. So fields may hold their own
 * separator. A field with no literal after it is as long as it can be.
 */
final class FormatParser implements LineParser {
  /** Bounds the backtracking on a line of another format. */
  private static final int MAX_ATTEMPTS = 2000;

  private final Layout layout;
  private final Layout.Part[] parts;
  private final FieldValues values;
  private int attempts;

  FormatParser(Layout layout) {
    this.layout = layout;
    this.parts = layout.parts().toArray(Layout.Part[]::new);
    this.values = new FieldValues(layout.parts());
  }

  @Override
  public boolean parse(byte[] line, int from, int to, LogRow row) {
    attempts = 0;
    Layout.Part last = parts[parts.length - 1];
    row.openEnded = last.after().isEmpty() && FieldValues.decidesObject(last.field());
    return Bytes.startsWith(line, from, to, layout.opening())
        && match(0, line, from + layout.opening().length(), to)
        && values.fill(line, row);
  }

  @Override
  public List<String> doubts() {
    return layout.doubts();
  }

  private boolean match(int index, byte[] line, int from, int to) {
    int start = skipPadding(line, from, to);
    String after = parts[index].after();
    Shape shape = parts[index].field().shape;
    int longest = shape.longestEnd(line, start, to);
    if (index == parts.length - 1) {
      int end = to - after.length();
      return end >= start
          && Bytes.startsWith(line, end, to, after)
          && take(index, line, start, end, longest);
    }
    if (after.isEmpty()) {
      return matchJoined(index, line, start, Bytes.wordEnd(line, start, longest), longest, to);
    }
    int limit = Math.min(to, skipPadding(line, longest, to) + after.length());
    for (int end = Bytes.find(line, start, limit, after);
        end < limit && attempts++ < MAX_ATTEMPTS;
        end = Bytes.find(line, end + 1, limit, after)) {
      if (take(index, line, start, end, longest)
          && match(index + 1, line, end + after.length(), to)) {
        return true;
      }
    }
    return false;
  }

  private boolean matchJoined(int index, byte[] line, int from, int wordEnd, int longest, int to) {
    Field field = parts[index].field();
    boolean time = field == Field.CALENDAR || field == Field.CUSTOM_TIME;
    for (int end = time ? longest : wordEnd; end > from && attempts++ < MAX_ATTEMPTS; end--) {
      if (take(index, line, from, end, longest) && match(index + 1, line, end, to)) {
        return true;
      }
    }
    return false;
  }

  private boolean take(int index, byte[] line, int from, int paddedTo, int longest) {
    int to = paddedTo;
    while (to > from && line[to - 1] == ' ') {
      to--;
    }
    return to <= longest && values.take(index, line, from, to, longest);
  }

  private static int skipPadding(byte[] line, int from, int to) {
    int start = from;
    while (start < to && line[start] == ' ') {
      start++;
    }
    return start;
  }
}
