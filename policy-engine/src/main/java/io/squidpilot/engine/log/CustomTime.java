package io.squidpilot.engine.log;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The time of a format that spells it out in one or more codes like <code>%{%F}tl</code>. */
final class CustomTime {
  /** By the index of the part; null for any other code. */
  private final @Nullable Strftime[] stamps;

  /** Those in the first one's zone, since local time and GMT cannot be mixed. */
  private final List<Strftime> used = new ArrayList<>();

  private boolean changed;
  private long millis;

  /** If the format has another time, a layout that cannot be read is taken for any text. */
  CustomTime(List<Layout.Part> parts, boolean needed) {
    stamps = new Strftime[parts.size()];
    boolean local = false;
    for (int i = 0; i < stamps.length; i++) {
      Layout.Part part = parts.get(i);
      if (part.field() == Field.CUSTOM_TIME && (needed || Strftime.canRead(part.argument()))) {
        Strftime stamp = new Strftime(part.argument());
        stamps[i] = stamp;
        boolean partIsLocal = part.code().replaceAll("\\{.*}", "").endsWith("tl");
        local = used.isEmpty() ? partIsLocal : local;
        if (partIsLocal == local) {
          used.add(stamp);
        }
      }
    }
  }

  /** Returns whether the range fits the part's layout. */
  boolean take(int index, byte[] line, int from, int to) {
    Strftime stamp = stamps[index];
    if (stamp == null || stamp.isLatest(line, from, to)) {
      return true;
    }
    boolean fits = stamp.read(line, from, to);
    changed |= fits;
    return fits;
  }

  /** The time in epoch milliseconds, 0 if the format has none, or -1 if it is no date. */
  long millis() {
    if (changed) {
      changed = false;
      try {
        long seconds = get(ChronoField.INSTANT_SECONDS, -1);
        millis = Math.multiplyExact(1000, seconds >= 0 ? seconds : secondsByCalendar());
      } catch (DateTimeException | ArithmeticException e) {
        millis = -1;
      }
    }
    return millis;
  }

  private long secondsByCalendar() {
    int year = Math.toIntExact(get(ChronoField.YEAR, 2000));
    LocalDate date =
        LocalDate.ofYearDay(year, 1)
            .with(ChronoField.MONTH_OF_YEAR, get(ChronoField.MONTH_OF_YEAR, 1))
            .with(ChronoField.DAY_OF_MONTH, get(ChronoField.DAY_OF_MONTH, 1));
    date = date.with(ChronoField.DAY_OF_YEAR, get(ChronoField.DAY_OF_YEAR, date.getDayOfYear()));
    long clockHour =
        get(ChronoField.CLOCK_HOUR_OF_AMPM, 0) % 12 + 12 * get(ChronoField.AMPM_OF_DAY, 0);
    long minutes =
        60 * (24 * date.toEpochDay() + get(ChronoField.HOUR_OF_DAY, clockHour))
            + get(ChronoField.MINUTE_OF_HOUR, 0);
    return 60 * minutes + get(ChronoField.SECOND_OF_MINUTE, 0) - get(ChronoField.OFFSET_SECONDS, 0);
  }

  private long get(ChronoField field, long fallback) {
    for (Strftime stamp : used) {
      TemporalAccessor fields = stamp.latest();
      if (fields != null && fields.isSupported(field)) {
        return fields.getLong(field);
      }
    }
    return fallback;
  }
}
