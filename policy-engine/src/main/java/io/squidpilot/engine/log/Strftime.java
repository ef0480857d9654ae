package io.squidpilot.engine.log;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import java.text.ParsePosition;
import java.time.DateTimeException;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the fields of time stamps in one strftime layout, as the C locale writes them. */
final class Strftime {
  private static final int MAX_STAMP_LENGTH = 256;
  private static final Pattern PART = Pattern.compile("%[-_0^#]?[EO]?(.)|[^%]+");

  private final DateTimeFormatter formatter;
  private byte[] latestStamp = {};
  private @Nullable TemporalAccessor latest;

  Strftime(String layout) {
    DateTimeFormatterBuilder builder = new DateTimeFormatterBuilder().parseCaseInsensitive();
    for (Matcher part = PART.matcher(layout); part.find(); ) {
      if (part.group(1) == null) {
        builder.appendLiteral(part.group());
      } else if (part.group(1).equals("s")) {
        builder.appendValue(ChronoField.INSTANT_SECONDS);
      } else {
        builder.appendPattern(patternOf(part.group(), part.group(1).charAt(0)));
      }
    }
    formatter = builder.toFormatter(Locale.ENGLISH);
  }

  static boolean canRead(String layout) {
    return PART.matcher(layout)
        .results()
        .allMatch(
            part ->
                part.group(1) == null
                    || part.group(1).equals("s")
                    || paddedPatternOf(part.group(1).charAt(0)) != null);
  }

  /** Whether the range repeats the latest stamp, as it does for a second at a time. */
  boolean isLatest(byte[] line, int from, int to) {
    return Arrays.equals(latestStamp, 0, latestStamp.length, line, from, to);
  }

  /** Makes the range the latest stamp and returns true, if it fits the layout. */
  boolean read(byte[] line, int from, int to) {
    if (to - from > MAX_STAMP_LENGTH) {
      return false;
    }
    ParsePosition position = new ParsePosition(0);
    TemporalAccessor fields;
    try {
      fields = formatter.parseUnresolved(new String(line, from, to - from, ISO_8859_1), position);
    } catch (DateTimeException e) {
      return false; // An offset of more than a day.
    }
    if (fields == null || position.getIndex() < to - from) {
      return false;
    }
    latestStamp = Arrays.copyOfRange(line, from, to);
    latest = fields;
    return true;
  }

  @Nullable TemporalAccessor latest() {
    return latest;
  }

  private static String patternOf(String code, char letter) {
    String pattern = paddedPatternOf(letter);
    if (pattern == null) {
      throw new BadInputException(
          "the time code %s is not supported. Write %%ignore in place of that time field."
              .formatted(Printable.quote(code)));
    }
    boolean unpadded = code.matches("%[-_].*") && pattern.matches("([dMHhms])\\1");
    return unpadded ? "[ ]" + pattern.charAt(0) : pattern;
  }

  private static @Nullable String paddedPatternOf(char letter) {
    return switch (letter) {
      case 'Y' -> "uuuu";
      case 'y' -> "uu";
      case 'm' -> "MM";
      case 'b', 'h' -> "MMM";
      case 'B' -> "MMMM";
      case 'd' -> "dd";
      case 'e' -> "[ ]d";
      case 'j' -> "DDD";
      case 'a' -> "EEE";
      case 'A' -> "EEEE";
      case 'H' -> "HH";
      case 'k' -> "[ ]H";
      case 'I' -> "hh";
      case 'l' -> "[ ]h";
      case 'p', 'P' -> "a";
      case 'M' -> "mm";
      case 'S' -> "ss";
      case 'F' -> "uuuu-MM-dd";
      case 'D', 'x' -> "MM/dd/uu";
      case 'T', 'X' -> "HH:mm:ss";
      case 'R' -> "HH:mm";
      case 'r' -> "hh:mm:ss a";
      case 'c' -> "EEE MMM [ ]d HH:mm:ss uuuu";
      case 'z' -> "[xxx][xx]";
      case 'Z' -> "[z][x]"; // Names are ambiguous, so the time is taken as it stands.
      case 't' -> "\t";
      case '%' -> "%";
      default -> null;
    };
  }
}
