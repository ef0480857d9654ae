package io.squidpilot.service.config;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.url.ExceptionTable;
import io.squidpilot.engine.url.Rule;
import io.squidpilot.engine.url.TypedUrls;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.tomlj.TomlArray;
import org.tomlj.TomlTable;

/** Parsers from TOML values to the types of settings. */
final class Values {
  private static final Pattern ADDRESS =
      Pattern.compile("(\\[[0-9a-fA-F:.]+]|[\\w.-]+):(\\d{1,5})");

  private Values() {}

  static String text(Object value) {
    if (value instanceof String text) {
      if (text.indexOf('\uFFFD') >= 0) {
        throw new BadInputException("the text is not in UTF-8 or UTF-16. Save the file as UTF-8.");
      }
      return text.strip();
    }
    throw expected("text in quotes", value);
  }

  static boolean flag(Object value) {
    String text = value.toString().strip().toLowerCase(Locale.ROOT);
    if (!text.equals("true") && !text.equals("false")) {
      throw expected("true or false", value);
    }
    return text.equals("true");
  }

  static Function<Object, Integer> whole(int min, int max) {
    return value -> {
      String digits = value.toString().strip();
      if (digits.matches("\\d{1,18}")
          && Long.parseLong(digits) >= min
          && Long.parseLong(digits) <= max) {
        return Integer.parseInt(digits);
      }
      throw expected("a whole number from " + min + " to " + max, value);
    };
  }

  static Function<Object, Double> number(double min, double max) {
    return value -> {
      if (value instanceof Number number
          && number.doubleValue() >= min
          && number.doubleValue() <= max) {
        return number.doubleValue();
      }
      throw expected(
          "a number from " + Units.plain(min) + " to " + Units.plain(max) + ", without quotes",
          value);
    };
  }

  static long bytes(Object value) {
    return Units.parseBytes(value instanceof Long ? value.toString() : text(value));
  }

  static Duration duration(Object value) {
    Duration duration = Units.parseDuration(value.toString());
    if (duration.toSeconds() < 1) {
      throw expected("a duration of at least 1s", value);
    }
    return duration;
  }

  static Path path(Object value) {
    String text = text(value);
    if (!text.startsWith("/") || text.indexOf(0) >= 0) {
      throw expected("an absolute path", value);
    }
    return Path.of(text);
  }

  static InetSocketAddress address(Object value) {
    Matcher address = ADDRESS.matcher(value.toString().strip());
    int port = address.matches() ? Integer.parseInt(address.group(2)) : 0;
    if (port < 1 || port > 65_535) {
      throw expected("an address and a port from 1 to 65535, such as \"127.0.0.1:3128\"", value);
    }
    return new InetSocketAddress(host(address.group(1)), port);
  }

  static InetAddress host(Object value) {
    // Java takes an empty name for the loopback address.
    if (text(value).isEmpty()) {
      throw expected("an IP address or a host name", value);
    }
    try {
      return InetAddress.getByName(text(value));
    } catch (UnknownHostException e) {
      throw expected("an IP address or a host name that resolves", value);
    }
  }

  static String hostName(Object value) {
    String name = TypedUrls.host(text(value));
    if (name.startsWith(".")) {
      throw expected("one whole host name", value);
    }
    return name;
  }

  /** A list, or a single value that stands for a list of one. */
  static <T> Function<Object, List<T>> listOf(int maxLength, Function<Object, T> element) {
    return value -> {
      List<Object> items = value instanceof TomlArray array ? array.toList() : List.of(value);
      if (items.size() > maxLength) {
        throw new BadInputException("more than " + maxLength + " entries. Shorten the list.");
      }
      return items.stream().map(element).toList();
    };
  }

  static Function<Object, List<Rule>> rules(Rule.Kind kind) {
    return listOf(
        ExceptionTable.MAX_RULES,
        item -> Rule.forProxy(kind, item instanceof Long ? item.toString() : text(item)));
  }

  private static BadInputException expected(String what, Object value) {
    String found =
        value instanceof TomlArray
            ? "a list"
            : value instanceof TomlTable ? "a table" : Printable.quote(value.toString());
    return new BadInputException("expected " + what + ", but found " + found + ".");
  }
}
