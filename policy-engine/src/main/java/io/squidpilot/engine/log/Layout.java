package io.squidpilot.engine.log;

import static java.util.Objects.requireNonNullElse;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The codes of one {@code logformat}, taken apart.
 *
 * @param opening the literal text before the first code
 * @param doubts what the format leaves unknown, in words for the user
 */
record Layout(String opening, List<Part> parts, List<String> doubts) {
  /** {@code % [encoding] [-] [width] [.precision] [{argument}] [http::] name [{argument}]}. */
  private static final Pattern CODE =
      Pattern.compile(
          "%(?<encoding>[\"\\[#'/])?-?(?<width>\\d{0,4})(?:\\.(?<precision>\\d{0,4}))?"
              + "(?:\\{(?<before>[^}]*)})?(?:http::)?"
              + "(?:(?<percent>%)|(?<name>"
              + Codes.names()
              + ")|(?<unknown>(?:\\w+::)?[<>]{0,2}[A-Za-z_]+))(?:\\{(?<after>[^}]*)})?");

  private static final Set<Field> URLS =
      EnumSet.of(Field.CLIENT_URL, Field.SERVER_URL, Field.URL, Field.PATH);

  /**
   * A code and the literal text after it.
   *
   * @param digits how many digits a number is filled up to with zeros, or 0
   * @param precision the number after the point, or 0
   */
  record Part(
      String code,
      Field field,
      String argument,
      Encoding encoding,
      int digits,
      int precision,
      String after) {
    private Part followedBy(String literal) {
      return new Part(code, field, argument, encoding, digits, precision, after + literal);
    }

    /** Whether every value has as many digits, so that a number can follow without a gap. */
    boolean hasFixedLength() {
      return field == Field.SECONDS
          || field.shape == Shape.STATUS
          || (field == Field.FRACTION && digits >= fractionDigits());
    }

    int fractionDigits() {
      return precision == 0 ? 3 : Math.min(precision, 6);
    }
  }

  static Layout parse(String codes) {
    // The first part stands for the opening.
    List<Part> parts =
        new ArrayList<>(List.of(new Part("", Field.OTHER, "", Encoding.NONE, 0, 0, "")));
    List<String> doubts = new ArrayList<>();
    Encoding context = Encoding.NONE;
    int position = 0;
    for (Matcher code = CODE.matcher(codes); code.find(); position = code.end()) {
      String literal = codes.substring(position, code.start());
      context = context.after(literal);
      append(parts, literal);
      if (code.group("percent") != null) {
        append(parts, "%");
      } else if ("byte".equals(code.group("name"))) {
        append(parts, byteOf(code));
      } else {
        parts.add(partOf(code, context));
      }
      if (code.group("unknown") != null) {
        doubts.add(Printable.quote(code.group()) + " is no code of Squid's, and was skipped");
      }
    }
    append(parts, codes.substring(position));
    String opening = parts.remove(0).after();
    requireReadable(parts, codes);
    doubts.addAll(doubtsOf(parts));
    return new Layout(opening, List.copyOf(parts), List.copyOf(doubts));
  }

  private static void append(List<Part> parts, String literal) {
    parts.set(parts.size() - 1, parts.get(parts.size() - 1).followedBy(literal));
  }

  private static Part partOf(Matcher code, Encoding context) {
    String sign = code.group("encoding");
    String width = code.group("width");
    return new Part(
        code.group(),
        Codes.fieldOf(requireNonNullElse(code.group("name"), ""), argumentOf(code)),
        argumentOf(code),
        sign == null ? context : Encoding.of(sign.charAt(0)),
        width.startsWith("0") ? Integer.parseInt(width) : 0,
        Integer.parseInt("0" + requireNonNullElse(code.group("precision"), "")),
        "");
  }

  private static String argumentOf(Matcher code) {
    return requireNonNullElse(code.group("before"), requireNonNullElse(code.group("after"), ""));
  }

  private static String byteOf(Matcher code) {
    int value = argumentOf(code).matches("\\d{1,3}") ? Integer.parseInt(argumentOf(code)) : 0;
    if (value == 0 || value > 255 || value == '\n' || value == '\r') {
      throw new BadInputException(
          Printable.quote(code.group())
              + " must name a byte from 1 to 255 that does not end the line. Log each request on"
              + " one line.");
    }
    return String.valueOf((char) value);
  }

  private static void requireReadable(List<Part> parts, String codes) {
    if (parts.stream().noneMatch(part -> URLS.contains(part.field))
        || !has(parts, Field.SIZE, Field.TOTAL_SIZE)) {
      throw new BadInputException(
          Printable.quote(codes)
              + " lacks the URL (%ru) or the reply size (%<st). Copy the codes from the logformat"
              + " line in squid.conf.");
    }
    for (int i = 1; i < parts.size(); i++) {
      Part first = parts.get(i - 1);
      Part second = parts.get(i);
      if (first.after.isEmpty()
          && first.field.shape.isNumber()
          && second.field.shape.isNumber()
          && !first.hasFixedLength()
          && !second.hasFixedLength()
          && (first.field != Field.OTHER_NUMBER || second.field != Field.OTHER_NUMBER)
          && !second.code.matches("%.?[1-9].*")) {
        throw new BadInputException(
            Printable.quote(first.code + second.code)
                + " joins two numbers, which cannot be told apart. Put a space between them.");
      }
    }
  }

  private static List<String> doubtsOf(List<Part> parts) {
    List<String> doubts = new ArrayList<>();
    if (!has(parts, Field.SIZE, Field.REQUEST_SIZE)) {
      doubts.add("%st includes the request, so the sizes are too high; %<st has the reply alone");
    }
    if (!has(
        parts, Field.CLIENT_URL, Field.SERVER_URL, Field.URL, Field.DOMAIN, Field.HOST_HEADER)) {
      doubts.add("there is no host (%>rd), so equal paths on different hosts look alike");
    }
    if (parts.stream().anyMatch(part -> URLS.contains(part.field) && part.precision > 0)) {
      doubts.add("long URLs are cut, so different objects can look alike");
    }
    if (!has(parts, Field.STATUS, Field.ORIGIN_STATUS)) {
      doubts.add("there is no status (%>Hs), so errors count as cacheable");
    }
    if (!has(parts, Field.METHOD)) {
      doubts.add("there is no method (%rm), so every request counts as a GET");
    }
    return doubts;
  }

  private static boolean has(List<Part> parts, Field... fields) {
    return parts.stream().anyMatch(part -> List.of(fields).contains(part.field));
  }
}
