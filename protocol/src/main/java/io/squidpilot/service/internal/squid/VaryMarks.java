package io.squidpilot.service.internal.squid;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Builds the marks by which Squid tells a URL's variants apart. */
public final class VaryMarks {
  private static final String ESCAPED = "<>\"#%{}|\\^~[]`';/?:@=&";

  /** A Vary may name one long header again and again. Marks are cut soon after this length. */
  private static final int MAX_LENGTH = 64 * 1024;

  private VaryMarks() {}

  /** The mark for a reply's Vary header, given the request's headers by lower-case name. */
  public static String of(String vary, Function<String, @Nullable String> requestHeaders) {
    if (vary.isEmpty()) {
      return "";
    }
    StringJoiner mark = new StringJoiner(", ");
    for (String item : vary.split(",", -1)) {
      String name = item.strip().toLowerCase(Locale.ROOT);
      if (name.equals("*")) {
        return name;
      }
      if (!name.isEmpty() && mark.length() < MAX_LENGTH) {
        String value = requestHeaders.apply(name);
        mark.add(value == null ? name : name + "=\"" + escape(value) + '"');
      }
    }
    return mark.toString();
  }

  /** The names of the headers in a mark. */
  public static List<String> headerNames(String mark) {
    // Values hold no spaces, since those are escaped.
    return Arrays.stream(mark.split(", ")).map(item -> item.split("=", 2)[0]).toList();
  }

  /** The request header lines that select a mark's variant, for the names that are allowed. */
  public static String headerLines(String mark, Predicate<String> allowed) {
    StringBuilder lines = new StringBuilder();
    for (String item : mark.split(", ", -1)) {
      String[] parts = item.split("=", 2);
      if (parts.length == 2 && allowed.test(parts[0])) {
        String value = Percent.decode(parts[1].replace("\"", ""));
        lines
            .append(parts[0])
            .append(": ")
            .append(value.replaceAll("\\p{Cntrl}", " "))
            .append("\r\n");
      }
    }
    return lines.toString();
  }

  private static String escape(String value) {
    return Percent.encode(value, c -> c > ' ' && c < 0x7F && ESCAPED.indexOf(c) < 0);
  }
}
