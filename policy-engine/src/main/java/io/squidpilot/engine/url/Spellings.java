package io.squidpilot.engine.url;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;

/**
 * The ways in which clients spell one URL. A browser sends an accent as {@code %C3%BC}, curl as
 * {@code %c3%bc} and a script as raw bytes, and Squid stores each as an object of its own.
 *
 * <p>All strings here hold one byte in each char.
 */
public final class Spellings {
  private static final HexFormat UPPER = HexFormat.of().withUpperCase();
  private static final HexFormat LOWER = HexFormat.of();

  /** These mean something else when they are escaped. */
  private static final String DELIMITERS = "/?#%&=+";

  /** Marks a unit that is an escaped delimiter. */
  private static final int ESCAPED = 0x100;

  private Spellings() {}

  /** The names under which Squid may hold a normalised URL, beginning with the URL itself. */
  public static List<String> of(String url) {
    Set<String> names = new LinkedHashSet<>();
    for (String form : forms(url)) {
      String raw = decode(form, c -> c > 0x7f);
      names.add(escape(form, c -> c <= ' ', UPPER));
      names.add(escape(raw, c -> c <= ' ', UPPER));
      names.add(escape(raw, Spellings::isUnsafe, UPPER));
      names.add(escape(raw, Spellings::isUnsafe, LOWER));
      names.add(asBrowsersEscape(raw));
      names.add(escape(decode(form, c -> DELIMITERS.indexOf(c) < 0), Spellings::isUnsafe, UPPER));
    }
    return List.copyOf(names);
  }

  /** The name by which a browser would ask for a normalised URL. */
  public static String asSent(String url) {
    return escape(resolved(withAccents(url, Normalizer.Form.NFC)), Spellings::isUnsafe, UPPER);
  }

  /** One name for all that differ only in their escapes. It is printable, and has no star. */
  public static String canonical(String url) {
    IntPredicate escaped = c -> c == '*' || isUnsafe(c);
    return escape(decode(url, c -> DELIMITERS.indexOf(c) < 0), escaped, UPPER);
  }

  /** The URL with its accents and spaces as a person reads them. */
  static String readable(String url) {
    return Urls.toTyped(decode(url, c -> c > 0x7f || c == ' '));
  }

  /** The spellings that differ by more than escapes. macOS keeps accents apart from letters. */
  static Set<String> forms(String url) {
    String resolved = resolved(url);
    String raw = decode(resolved, c -> c > 0x7f);
    Set<String> forms = new LinkedHashSet<>(List.of(url, resolved));
    for (Normalizer.Form form : List.of(Normalizer.Form.NFC, Normalizer.Form.NFD)) {
      String other = withAccents(raw, form);
      forms.add(other.equals(raw) ? resolved : other);
    }
    return forms;
  }

  /** How much of the URL is a spelling of {@code start}, or -1 if it starts otherwise. */
  static int matchedLength(String url, String start) {
    int at = pathStart(start);
    if (!url.regionMatches(true, 0, start, 0, at)) {
      return -1;
    }
    for (int i = at; i < start.length(); i += isEscape(start, i) ? 3 : 1) {
      if (at == url.length() || unitAt(url, at) != unitAt(start, i)) {
        return -1;
      }
      at += isEscape(url, at) ? 3 : 1;
    }
    return at;
  }

  private static int unitAt(String url, int index) {
    if (!isEscape(url, index)) {
      return url.charAt(index);
    }
    int c = HexFormat.fromHexDigits(url, index + 1, index + 3);
    return DELIMITERS.indexOf(c) < 0 ? c : c | ESCAPED;
  }

  private static String withAccents(String url, Normalizer.Form form) {
    String text = Urls.toTyped(url);
    return text.equals(url) ? url : Urls.fromTyped(Normalizer.normalize(text, form));
  }

  /** Without the backslashes and the dot segments that browsers take out of a path. */
  private static String resolved(String url) {
    int start = pathStart(url);
    int end = queryStart(url);
    if (start >= end || (!url.contains("./") && url.indexOf('\\') < 0)) {
      return url;
    }
    String[] segments = url.substring(start + 1, end).split("[/\\\\]", -1);
    List<String> kept = new ArrayList<>();
    for (int i = 0; i < segments.length; i++) {
      if (i == segments.length - 1 || !segments[i].matches("\\.\\.?")) {
        kept.add(segments[i]);
      } else if (segments[i].length() == 2 && !kept.isEmpty()) {
        kept.remove(kept.size() - 1);
      }
    }
    return url.substring(0, start + 1) + String.join("/", kept) + url.substring(end);
  }

  private static String asBrowsersEscape(String url) {
    int query = queryStart(url);
    return escape(url.substring(0, query), c -> isUnsafe(c) || "`{}^|".indexOf(c) >= 0, UPPER)
        + escape(url.substring(query), c -> isUnsafe(c) || c == '\'', UPPER);
  }

  private static boolean isUnsafe(int c) {
    return c <= ' ' || c >= 0x7f || c == '"' || c == '<' || c == '>';
  }

  private static int pathStart(String url) {
    int slash = url.startsWith("/") ? 0 : url.indexOf('/', url.indexOf("://") + "://".length());
    return slash < 0 ? url.length() : slash;
  }

  private static int queryStart(String url) {
    return Urls.hasQuery(url) ? url.indexOf('?') : url.length();
  }

  private static boolean isEscape(String url, int index) {
    return url.charAt(index) == '%'
        && index + 2 < url.length()
        && HexFormat.isHexDigit(url.charAt(index + 1))
        && HexFormat.isHexDigit(url.charAt(index + 2));
  }

  private static String decode(String url, IntPredicate wanted) {
    if (url.indexOf('%') < 0) {
      return url;
    }
    StringBuilder decoded = new StringBuilder(url.length());
    for (int i = 0; i < url.length(); i++) {
      if (isEscape(url, i) && wanted.test(HexFormat.fromHexDigits(url, i + 1, i + 3))) {
        decoded.append((char) HexFormat.fromHexDigits(url, i + 1, i + 3));
        i += 2;
      } else {
        decoded.append(url.charAt(i));
      }
    }
    return decoded.toString();
  }

  private static String escape(String url, IntPredicate wanted, HexFormat hex) {
    int plain = 0;
    while (plain < url.length() && !wanted.test(url.charAt(plain))) {
      plain++;
    }
    if (plain == url.length()) {
      return url;
    }
    StringBuilder escaped = new StringBuilder();
    for (int i = 0; i < url.length(); i++) {
      if (wanted.test(url.charAt(i))) {
        hex.toHexDigits(escaped.append('%'), (byte) url.charAt(i));
      } else {
        escaped.append(url.charAt(i));
      }
    }
    return escaped.toString();
  }
}
