package io.squidpilot.engine.log;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.url.Urls;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/** How the lines of a log are laid out: detected, or as a {@code logformat} of squid.conf. */
public final class LogFormat {
  /** Squid's native, common and combined formats, even mixed in one file. */
  public static final LogFormat DETECT = new LogFormat(List.of(), true);

  private static final int MAX_LENGTH = 4096;
  private static final Set<String> BUILT_IN = Set.of("squid", "native", "common", "combined");

  /** The ways in which the format may have been written out. */
  private final List<Layout> layouts;

  private final boolean builtIn;

  private LogFormat(List<Layout> layouts, boolean builtIn) {
    this.layouts = layouts;
    this.builtIn = builtIn;
  }

  /** Parses % codes, a whole {@code logformat NAME ...} line, or the name of a built-in format. */
  public static LogFormat parse(String text) {
    if (BUILT_IN.contains(text.strip().toLowerCase(Locale.ROOT))) {
      return DETECT;
    }
    if (text.length() > MAX_LENGTH) {
      throw new BadInputException("a log format may have up to " + MAX_LENGTH + " characters.");
    }
    String codes = Urls.fromTyped(text.strip().replaceFirst("^logformat\\s+\\S+\\s+", ""));
    // People type \t for a tab, but for an unquoted format Squid writes those two characters.
    String typed = codes.replace("\\t", "\t");
    LogFormat format =
        new LogFormat(
            Stream.of(typed, codes, unquoted(typed), withFraction(typed))
                .distinct()
                .map(Layout::parse)
                .toList(),
            false);
    format.newParsers(); // Refuses what cannot be parsed before any log is opened.
    return format;
  }

  /** This format, and the other for the lines that it does not fit. */
  public LogFormat or(LogFormat other) {
    return new LogFormat(
        Stream.concat(layouts.stream(), other.layouts.stream()).distinct().toList(),
        builtIn || other.builtIn);
  }

  List<LineParser> newParsers() {
    List<LineParser> parsers = new ArrayList<>();
    layouts.forEach(layout -> parsers.add(new FormatParser(layout)));
    if (builtIn) {
      parsers.addAll(List.of(new NativeParser(), new CommonParser()));
    }
    return parsers;
  }

  /** Whether a line in braces may be the log's own, and not another program's wrapping. */
  boolean isJson() {
    return layouts.stream().anyMatch(layout -> layout.opening().startsWith("{"));
  }

  /** People type %ts for a time with or without its fraction. */
  private static String withFraction(String codes) {
    return codes.contains("tu") ? codes : codes.replaceAll("%ts(?!%)", "%ts.%tu");
  }

  /** The format as Squid reads it under {@code configuration_includes_quoted_values}. */
  private static String unquoted(String codes) {
    return codes.length() > 1 && codes.startsWith("\"") && codes.endsWith("\"")
        ? codes.substring(1, codes.length() - 1).replaceAll("\\\\(.)", "$1")
        : codes;
  }
}
