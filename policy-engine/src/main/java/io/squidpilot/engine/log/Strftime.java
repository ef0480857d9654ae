package io.squidpilot.engine.log;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads time stamps in the strftime layout of a code such as <code>%{%F %T}tl</code>. */
final class Strftime {
  private final DateTimeFormatter formatter;
  private byte[] lastStamp = {};
  private long lastMillis = -1;

  Strftime(String layout) {
    DateTimeFormatterBuilder builder = new DateTimeFormatterBuilder().parseLenient();
    Matcher part = Pattern.compile("%.|[^%]+").matcher(layout);
    while (part.find()) {
      if (part.group().equals("%s")) {
        builder.appendValue(ChronoField.INSTANT_SECONDS);
      } else if (part.group().startsWith("%")) {
        builder.appendPattern(patternOf(part.group()));
      } else {
        builder.appendLiteral(part.group());
      }
    }
    if (!layout.matches(".*%[YyFDs].*")) {
      builder.parseDefaulting(ChronoField.YEAR, 2000);
    }
    formatter = builder.toFormatter(Locale.ENGLISH).withZone(ZoneOffset.UTC);
  }

  /** The stamp in epoch milliseconds, or -1. */
  long parse(byte[] line, int from, int to) {
    if (!Arrays.equals(lastStamp, 0, lastStamp.length, line, from, to)) {
      lastStamp = Arrays.copyOfRange(line, from, to);
      try {
        TemporalAccessor time = formatter.parse(new String(lastStamp, ISO_8859_1));
        lastMillis = Instant.from(time).toEpochMilli();
      } catch (DateTimeException | ArithmeticException e) {
        lastMillis = -1;
      }
    }
    return lastMillis;
  }

  private static String patternOf(String code) {
    return switch (code.charAt(1)) {
      case 'Y' -> "uuuu";
      case 'y' -> "uu";
      case 'm' -> "MM";
      case 'b', 'h', 'B' -> "MMM";
      case 'd' -> "dd";
      case 'e' -> "[ ]d";
      case 'a', 'A' -> "EEE";
      case 'H' -> "HH";
      case 'M' -> "mm";
      case 'S' -> "ss";
      case 'F' -> "uuuu-MM-dd";
      case 'D' -> "MM/dd/uu";
      case 'T' -> "HH:mm:ss";
      case 'z' -> "Z";
      case 'Z' -> "z";
      default ->
          throw new BadInputException(
              "the time code %s is not supported. Write %%ignore in place of that time field."
                  .formatted(Printable.quote(code)));
    };
  }
}
