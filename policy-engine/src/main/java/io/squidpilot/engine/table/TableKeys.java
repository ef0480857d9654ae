package io.squidpilot.engine.table;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.url.Spellings;
import io.squidpilot.engine.url.TypedUrls;
import io.squidpilot.engine.url.Urls;
import java.text.Normalizer;
import java.util.HexFormat;
import java.util.Locale;

/**
 * The one spelling of a URL in which rows and requests are compared: scheme and host in lower case,
 * no default port, and printable ASCII only. A key that ends in a star is a prefix.
 */
final class TableKeys {
  private static final HexFormat HEX = HexFormat.of().withUpperCase();
  private static final int MAX_SCHEME_LENGTH = 16;

  private TableKeys() {}

  /** Whether the text starts with a scheme or, as in a web server's log, with a slash. */
  static boolean isUrl(String text) {
    return text.startsWith("/") || hostStart(text) > 0;
  }

  static boolean isPrefix(String key) {
    return key.endsWith("*");
  }

  static String stem(String key) {
    return isPrefix(key) ? key.substring(0, key.length() - 1) : key;
  }

  /** One key for all that differ only in their escapes. */
  static String canonical(String key) {
    return isPrefix(key) ? Spellings.canonical(stem(key)) + "*" : Spellings.canonical(key);
  }

  /** The key of a requested URL, which is never a prefix. */
  static String ofUrl(String url) {
    String key = escape(normalizeOrigin(url, true));
    return isPrefix(key) ? stem(key) + "%2A" : key;
  }

  /** The key of a cell that a person typed, or throws {@link BadInputException}. */
  static String ofTyped(String cell) {
    requireUrl(cell);
    String origin = cell.startsWith("/") ? "http://any" : "";
    String url = isPrefix(cell) ? TypedUrls.prefix(origin + cell) : TypedUrls.url(origin + cell);
    return withinLimit(
        Spellings.asSent(url).substring(origin.length()) + (isPrefix(cell) ? "*" : ""));
  }

  /** The key of a cell that was taken from a log, and so is spelled as clients spell it. */
  static String ofLogged(String cell) {
    requireUrl(cell);
    // macOS stores accents as separate characters, where links have composed ones.
    String url = Urls.fromTyped(Normalizer.normalize(cell, Normalizer.Form.NFC));
    return withinLimit(
        isPrefix(url) ? escape(normalizeOrigin(stem(url), false)) + "*" : ofUrl(url));
  }

  private static void requireUrl(String cell) {
    if (!isUrl(cell) || cell.indexOf(' ') >= 0) {
      throw new BadInputException(
          Printable.quote(cell)
              + " is not a URL. Write it without spaces, like http://example.org/file or"
              + " http://example.org/directory/*.");
    }
    if (cell.indexOf('\uFFFD') >= 0) {
      throw new BadInputException(
          Printable.quote(cell) + " is not in UTF-8 or UTF-16. Save the file as UTF-8.");
    }
  }

  private static String withinLimit(String key) {
    if (key.length() > Urls.MAX_LENGTH) {
      throw new BadInputException(
          "the URL is longer than Squid's limit of " + Urls.MAX_LENGTH + " bytes. Remove the row.");
    }
    return key;
  }

  private static int hostStart(String text) {
    int end = 0;
    while (end < Math.min(text.length(), MAX_SCHEME_LENGTH)
        && Character.isLetterOrDigit(text.charAt(end))) {
      end++;
    }
    return end > 0 && text.startsWith("://", end) ? end + "://".length() : 0;
  }

  private static String normalizeOrigin(String url, boolean whole) {
    int end = hostStart(url);
    if (end == 0) {
      return url;
    }
    while (end < url.length() && url.charAt(end) != '/' && url.charAt(end) != '?') {
      end++;
    }
    String origin = escape(url.substring(0, end)).toLowerCase(Locale.ROOT);
    if (end == url.length() && !whole) {
      return origin;
    }
    if ((origin.startsWith("http:") && origin.endsWith(":80"))
        || (origin.startsWith("https:") && origin.endsWith(":443"))) {
      origin = origin.substring(0, origin.lastIndexOf(':'));
    }
    return origin + (url.startsWith("/", end) ? "" : "/") + url.substring(end);
  }

  private static String escape(String url) {
    int plain = 0;
    while (plain < url.length() && isPlain(url.charAt(plain))) {
      plain++;
    }
    if (plain == url.length()) {
      return url;
    }
    StringBuilder key = new StringBuilder();
    for (int i = 0; i < url.length(); i++) {
      char c = url.charAt(i);
      key.append(isPlain(c) ? String.valueOf(c) : "%" + HEX.toHexDigits((byte) c));
    }
    return key.toString();
  }

  private static boolean isPlain(char c) {
    return c > ' ' && c < 0x7f && c != '"';
  }
}
