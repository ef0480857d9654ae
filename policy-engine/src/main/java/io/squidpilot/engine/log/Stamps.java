package io.squidpilot.engine.log;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Arrays;

/** Reads time stamps as epoch milliseconds. Each method returns -1 for anything else. */
final class Stamps {
  private static final String MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec";
  private static final int DAY_LENGTH = "05/Mar/2026".length();
  private static final int TIME_LENGTH = "05/Mar/2026:11:00:00".length();
  private static final int ZONE_LENGTH = " +0100".length();
  static final long MAX_SECONDS = 99_999_999_999L;

  private final byte[] day = new byte[DAY_LENGTH + Bytes.SLACK];
  private long dayMillis = -1;

  /** Reads seconds with or without a fraction, such as {@code 1772704800.113}. */
  static long epoch(byte[] line, int from, int to) {
    int point = Bytes.find(line, from, to, '.');
    long seconds = Bytes.number(line, from, point);
    int digits = Math.min(to - point - 1, 3);
    long fraction = point == to ? 0 : Bytes.number(line, point + 1, point + 1 + digits);
    if (seconds < 0 || seconds > MAX_SECONDS || fraction < 0) {
      return -1;
    }
    return 1000 * seconds + fraction * (digits == 1 ? 100 : digits == 2 ? 10 : 1);
  }

  /** Where a stamp for {@link #calendar} ends that starts at {@code from}. */
  static int calendarEnd(byte[] line, int from, int to) {
    int end = from + TIME_LENGTH;
    boolean zoned =
        end + ZONE_LENGTH <= to
            && (Bytes.startsWith(line, end, to, " +") || Bytes.startsWith(line, end, to, " -"))
            && Bytes.number(line, end + 2, end + ZONE_LENGTH) >= 0;
    return Math.min(to, zoned ? end + ZONE_LENGTH : end);
  }

  /** Reads {@code 05/Mar/2026:11:00:00 +0100}, where the zone may be missing. */
  long calendar(byte[] line, int from, int to) {
    if (to - from < TIME_LENGTH) {
      return -1;
    }
    if (!Arrays.equals(day, 0, DAY_LENGTH, line, from, from + DAY_LENGTH)) {
      System.arraycopy(line, from, day, 0, DAY_LENGTH);
      dayMillis = startOfDay();
    }
    long hours = twoDigits(line, from + DAY_LENGTH + 1);
    long minutes = twoDigits(line, from + DAY_LENGTH + 4);
    long seconds = twoDigits(line, from + DAY_LENGTH + 7);
    if ((dayMillis | hours | minutes | seconds) < 0) {
      return -1;
    }
    if (to - from >= TIME_LENGTH + ZONE_LENGTH) {
      long zone = Math.max(0, Bytes.number(line, to - 4, to));
      minutes -= (line[to - 5] == '-' ? -1 : 1) * (zone / 100 * 60 + zone % 100);
    }
    return dayMillis + 1000 * (seconds + 60 * (minutes + 60 * hours));
  }

  private long startOfDay() {
    int month = MONTHS.indexOf(new String(day, 3, 3, ISO_8859_1));
    try {
      int year = (int) Bytes.number(day, 7, DAY_LENGTH);
      LocalDate date = LocalDate.of(year, month / 3 + 1, (int) twoDigits(day, 0));
      return month % 3 == 0 ? Duration.ofDays(date.toEpochDay()).toMillis() : -1;
    } catch (DateTimeException e) {
      return -1;
    }
  }

  private static long twoDigits(byte[] line, int from) {
    return Bytes.number(line, from, from + 2);
  }
}
