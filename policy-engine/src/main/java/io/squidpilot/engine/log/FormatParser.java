package io.squidpilot.engine.log;

import static java.util.Objects.requireNonNull;

import io.squidpilot.engine.log.LogFormat.Field;
import io.squidpilot.engine.log.LogFormat.Part;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Any format, by its % codes. A field ends at the first place where the literal after it follows
 * and the rest of the line fits, so fields may hold their own separator.
 */
final class FormatParser implements LineParser {
  /** Bounds the backtracking on a line of another format. */
  private static final int MAX_ATTEMPTS = 2000;

  private final Part[] parts;
  private final Tags tags = new Tags();
  private final Stamps stamps = new Stamps();
  private final @Nullable Strftime customTime;
  private int attempts;
  private long millis;

  /** The last of the parts holds only the text after the last field. */
  FormatParser(List<Part> parts) {
    this.parts = parts.toArray(Part[]::new);
    this.customTime =
        parts.stream()
            .filter(part -> part.field() == Field.CUSTOM_TIME)
            .map(part -> new Strftime(part.argument()))
            .findAny()
            .orElse(null);
  }

  @Override
  public boolean parse(byte[] line, int from, int to, LogRow row) {
    attempts = 0;
    millis = 0;
    String opening = parts[0].before();
    if (!Bytes.startsWith(line, from, to, opening)
        || !match(0, line, from + opening.length(), to, row)) {
      return false;
    }
    row.timeMillis += row.timeMillis % 1000 == 0 ? millis : 0;
    return true;
  }

  private boolean match(int index, byte[] line, int from, int to, LogRow row) {
    int start = from;
    while (start < to && line[start] == ' ') {
      start++; // Padding to a width.
    }
    Field field = parts[index].field();
    String after = parts[index + 1].before();
    if (index == parts.length - 2) {
      return matchLast(field, after, line, start, to, row);
    }
    if (after.isEmpty()) {
      int end = Bytes.wordEnd(line, start, to);
      return take(field, line, start, end, row) && match(index + 1, line, end, to, row);
    }
    for (int end = Bytes.find(line, start, to, after);
        end < to && attempts++ < MAX_ATTEMPTS;
        end = Bytes.find(line, end + 1, to, after)) {
      if (take(field, line, start, end, row)
          && match(index + 1, line, end + after.length(), to, row)) {
        return true;
      }
    }
    return false;
  }

  private boolean matchLast(Field field, String after, byte[] line, int from, int to, LogRow row) {
    row.openEnded = after.isEmpty() && (field == Field.SIZE || field == Field.URL);
    int end = to - after.length();
    return end >= from
        && Bytes.startsWith(line, end, to, after)
        && take(field, line, from, end, row);
  }

  private boolean take(Field field, byte[] line, int from, int paddedTo, LogRow row) {
    int to = paddedTo;
    while (to > from && line[to - 1] == ' ') {
      to--;
    }
    boolean oneWord = from < to && Bytes.wordEnd(line, from, to) == to;
    switch (field) {
      case EPOCH, CALENDAR, CUSTOM_TIME -> {
        row.timeMillis = timeOf(field, line, from, to);
        return row.timeMillis >= 0;
      }
      case MILLIS -> {
        millis = Bytes.number(line, from, Math.min(to, from + 3));
        return oneWord && millis >= 0;
      }
      case ELAPSED -> {
        long elapsed = Bytes.numberOrDash(line, from, Bytes.find(line, from, to, '.'));
        row.setElapsed(elapsed);
        return oneWord && elapsed >= 0;
      }
      case STATUS -> {
        return row.setStatus(Bytes.numberOrDash(line, from, to));
      }
      case SIZE -> {
        return row.setSize(Bytes.numberOrDash(line, from, to));
      }
      case URL -> {
        return row.setUrl(from, to);
      }
      case CLIENT -> row.setClient(from, to);
      case METHOD -> row.setMethod(from, to);
      case TAG -> row.outcome = tags.outcomeOf(line, from, to);
      case TYPE -> row.setContentType(from, to);
      case REFERER -> row.setReferer(from, to);
      case OTHER -> {}
    }
    return oneWord || field == Field.TYPE || field == Field.REFERER || field == Field.OTHER;
  }

  private long timeOf(Field field, byte[] line, int from, int to) {
    return switch (field) {
      case EPOCH -> Stamps.epoch(line, from, to);
      case CALENDAR -> stamps.calendar(line, from, to);
      default -> requireNonNull(customTime).parse(line, from, to);
    };
  }
}
