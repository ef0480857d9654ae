package io.squidpilot.cli.html;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.squidpilot.engine.text.Units;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;

/** What an axis measures, which decides its ticks and whether it is logarithmic. */
public enum Scale {
  PERCENT(false),
  NUMBER(false),
  LOG_PERCENT(true),
  LOG_NUMBER(true),
  BYTES(true),
  SECONDS(true);

  private static final int MAX_TICKS = 7;
  private static final double[] ROUND_SECONDS = {
    1, 10, 120, 1200, 21_600, 259_200, 2_592_000, 25_920_000
  };

  private final boolean logarithmic;

  Scale(boolean logarithmic) {
    this.logarithmic = logarithmic;
  }

  boolean canShow(double value) {
    return !logarithmic || value > 0;
  }

  /** Where a value lies along the axis, in arbitrary units. */
  double position(double value) {
    return logarithmic ? Math.log(value) : value;
  }

  /** At least two round values, of which the outer ones enclose the range. */
  double[] ticks(double min, double max) {
    if (!logarithmic) {
      double rough = Math.max(max - min, 1) / (MAX_TICKS - 1);
      double unit = Math.pow(10, Math.floor(Math.log10(rough)));
      double step = unit * (rough <= unit ? 1 : rough <= 2 * unit ? 2 : rough <= 5 * unit ? 5 : 10);
      return steps(min, max, step).toArray();
    }
    if (this == SECONDS) {
      return DoubleStream.concat(
              Arrays.stream(ROUND_SECONDS).filter(seconds -> seconds == 1 || 5 * seconds < max),
              DoubleStream.of(Math.max(2, max)))
          .toArray();
    }
    double base = this == BYTES ? 2 : 10;
    double low = exponent(min, base);
    double high = exponent(max, base);
    double step = Math.max(1, Math.ceil((high - low) / (MAX_TICKS - 1)));
    double first = Math.floor(low);
    return steps(0, high - first, step).map(power -> Math.pow(base, first + power)).toArray();
  }

  String label(double value) {
    return switch (this) {
      case PERCENT, LOG_PERCENT -> plain(value) + " %";
      case NUMBER, LOG_NUMBER -> value >= 1000 ? Units.count(Math.round(value)) : plain(value);
      case BYTES -> Units.bytes(Math.round(value)).replace(".0", "");
      case SECONDS -> Units.duration(Duration.ofSeconds(Math.round(value)));
    };
  }

  private static DoubleStream steps(double min, double max, double step) {
    long first = (long) Math.floor(min / step);
    long last = Math.max(first + 1, (long) Math.ceil(max / step));
    return LongStream.rangeClosed(first, last).mapToDouble(i -> i * step);
  }

  /** Rounds a little, so that an exact power does not spill into the next tick. */
  private static double exponent(double value, double base) {
    return Math.rint(1e6 * Math.log(value) / Math.log(base)) / 1e6;
  }

  private static String plain(double value) {
    return new BigDecimal(value, new MathContext(4)).stripTrailingZeros().toPlainString();
  }
}
