package io.squidpilot.engine.policy;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.Units;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.function.Function;

/** A setting of a policy, written after its name as in {@code gdsf-sharp:lambda=2}. */
public final class Parameter<T> {
  private final String name;
  private final String defaultText;
  private final String description;
  private final Function<String, T> parser;
  private final Function<T, String> printer;

  /** The printer gives one text, which the parser can read, for all values of equal meaning. */
  Parameter(
      String name,
      String defaultText,
      String description,
      Function<String, T> parser,
      Function<T, String> printer) {
    this.name = name;
    this.defaultText = defaultText;
    this.description = description;
    this.parser = parser;
    this.printer = printer;
  }

  static Parameter<Double> number(
      String name, String defaultText, double min, double max, String description) {
    return new Parameter<>(
        name,
        defaultText,
        description,
        text -> parseNumber(text, min, max),
        number -> print(BigDecimal.valueOf(number)));
  }

  static Parameter<Long> whole(
      String name, String defaultText, long min, long max, String description) {
    return new Parameter<>(
        name, defaultText, description, text -> parseWhole(text, min, max), String::valueOf);
  }

  /** A share of the capacity, written in per cent. */
  static Parameter<Double> share(String name, String defaultText, String description) {
    return new Parameter<>(
        name, defaultText, description, Parameter::parseShare, Parameter::printShare);
  }

  static <E extends Enum<E>> Parameter<E> choice(String name, E initial, String description) {
    return new Parameter<>(
        name,
        Choices.nameOf(initial),
        description,
        text -> Choices.parse("value", text, initial.getDeclaringClass()),
        Choices::nameOf);
  }

  public String name() {
    return name;
  }

  public String defaultText() {
    return defaultText;
  }

  public String description() {
    return description;
  }

  T parse(String text) {
    return parser.apply(text);
  }

  /** The one spelling of a value. */
  String normalize(String text) {
    return printer.apply(parse(text));
  }

  static String printShare(double share) {
    // Rounding undoes the error of the division by 100.
    return print(BigDecimal.valueOf(share).movePointRight(2).round(new MathContext(12))) + "%";
  }

  private static String print(BigDecimal number) {
    return number.stripTrailingZeros().toPlainString();
  }

  static double parseShare(String text) {
    if (!text.endsWith("%")) {
      throw new BadInputException(Printable.quote(text) + " is not a share. Write it like 10%.");
    }
    return parseNumber(text.substring(0, text.length() - 1).strip(), 0, 100) / 100;
  }

  private static long parseWhole(String text, long min, long max) {
    if (text.matches("\\d{1,18}") && Long.parseLong(text) >= min && Long.parseLong(text) <= max) {
      return Long.parseLong(text);
    }
    throw new BadInputException(
        "%s is not a whole number from %d to %d.".formatted(Printable.quote(text), min, max));
  }

  private static double parseNumber(String text, double min, double max) {
    double value = text.matches("-?\\d*\\.?\\d+") ? Double.parseDouble(text) : Double.NaN;
    if (value >= min && value <= max) {
      return value;
    }
    throw new BadInputException(
        "%s is not a number from %s to %s."
            .formatted(Printable.quote(text), Units.plain(min), Units.plain(max)));
  }
}
