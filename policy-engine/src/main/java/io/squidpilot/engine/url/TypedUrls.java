package io.squidpilot.engine.url;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.text.Pasted;
import io.squidpilot.engine.text.Printable;
import java.net.IDN;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads URLs, prefixes and hosts that a person typed or pasted, and gives them as Squid names them.
 * What cannot name anything is refused with a {@link BadInputException}.
 *
 * <p>The results hold one byte in each char. Paths keep their escapes; see {@link Spellings}.
 */
public final class TypedUrls {
  private static final Pattern URL =
      Pattern.compile("([A-Za-z][A-Za-z0-9+.-]*+)://([^/\\\\?#]*+)([^#]*+)(#.*+)?");
  private static final Pattern AUTHORITY =
      Pattern.compile("(.*@)?+(\\[[^\\]]*+]?+|[^:]*+)(?::(\\d{0,5}+))?");
  private static final Pattern HOST = Pattern.compile("[a-z0-9_-][a-z0-9_.-]*+|\\[[0-9a-f:.]++]");
  private static final Pattern BARE_IPV6 =
      Pattern.compile("(?i)[0-9a-f]*+:[0-9a-f]*+:[0-9a-f:.]*+");
  private static final Pattern SCHEME_TWICE = Pattern.compile("(?i)https?://https?:?//");
  private static final Pattern ANOTHER_URL = Pattern.compile("(?i)(^[^?]*[,;|]|\\s)\\W?https?://");

  /** Browsers keep these letters in a host, and Java's older standard replaces them. */
  private static final Pattern DISPUTED = Pattern.compile("[\u00df\u03c2\u200c\u200d]");

  private static final Map<String, Integer> DEFAULT_PORTS =
      Map.of("http", 80, "https", 443, "ftp", 21);

  private TypedUrls() {}

  /** A whole URL. A fragment is dropped, as clients never send it. */
  public static String url(String typed) {
    String text = clean(typed);
    Matcher url = URL.matcher(text);
    if (!url.matches()) {
      throw refuse(text, "is not a URL. Write it like http://example.org/path.");
    }
    String path = url.group(3);
    requireNoStar(text, path.endsWith("?*") ? path : Urls.withoutQuery(path));
    return withinLimit(origin(url, text) + rooted(path));
  }

  /** The start of some URLs, with or without a star after it. It may end within the host. */
  public static String prefix(String typed) {
    String text = clean(typed);
    String start = withoutStar(text);
    Matcher url = URL.matcher(start);
    if (!url.matches()) {
      throw refuse(text, "starts no URL. Write it like http://example.org/path/.");
    }
    if (url.group(4) != null) {
      throw refuse(text, "has a fragment, which clients never send. Leave out the # and the rest.");
    }
    requireNoStar(text, Urls.withoutQuery(url.group(3)));
    if (!url.group(3).isEmpty()) {
      return withinLimit(origin(url, text) + rooted(url.group(3)));
    }
    String scheme = scheme(url.group(1), text);
    String given = url.group(2);
    if (given.isEmpty()) {
      return scheme + "://";
    }
    String origin = origin(url, text);
    // What was typed last may be the start of more, so it must still narrow the match.
    if (given.endsWith(".") || given.endsWith(":")) {
      return origin + given.charAt(given.length() - 1);
    }
    return hasPort(given) && !hasPort(Urls.authority(origin)) ? origin + "/" : origin;
  }

  /**
   * A host, with a leading dot if its subdomains are meant too, and with a port unless that is the
   * default. It may be given as the URL of its home page.
   */
  public static String host(String typed) {
    String visible = Pasted.unquoted(typed);
    String text =
        visible.startsWith("[") && visible.indexOf('/') < 0 && visible.contains(":")
            ? visible
            : clean(visible);
    Matcher url =
        URL.matcher(text.contains("://") ? text : "http://" + text.replaceFirst("^//", ""));
    if (!url.matches() || !withoutStar(url.group(3)).matches("/?")) {
      throw refuse(
          text,
          "is not a host. Write example.org, or .example.org to include subdomains. For a path, use"
              + " a prefix.");
    }
    scheme(url.group(1), text);
    String given = url.group(2).replaceFirst("^\\*\\.", ".");
    String dot = given.startsWith(".") ? "." : "";
    String name = given.substring(dot.length());
    Matcher authority =
        authority(BARE_IPV6.matcher(name).matches() ? "[" + name + "]" : name, text);
    int port = port(authority, text);
    return dot
        + name(authority.group(2), text)
        + (port == 0 || port == 80 || port == 443 ? "" : ":" + port);
  }

  /** Whether an authority has a port. */
  static boolean hasPort(String authority) {
    return authority.lastIndexOf(':')
        > Math.max(authority.lastIndexOf(']'), authority.lastIndexOf('@'));
  }

  /** Without the wildcard of a shell, a table or a regular expression at its end. */
  static String withoutStar(String text) {
    int end = text.length() - (text.endsWith("/.*") ? 2 : 0);
    while (end > 0 && text.charAt(end - 1) == '*') {
      end--;
    }
    return text.substring(0, end);
  }

  private static String clean(String typed) {
    String text = Pasted.unwrapped(withinLimit(typed));
    if (text.indexOf('\uFFFD') >= 0) {
      throw refuse(text, "is not in UTF-8. Use UTF-8, or write each such byte as %XX.");
    }
    if (text.chars().anyMatch(Character::isISOControl)
        || (text.indexOf("://") < text.lastIndexOf("://") && ANOTHER_URL.matcher(text).find())) {
      throw refuse(text, "is not a URL, but a row or a list. Give each URL by itself.");
    }
    if (SCHEME_TWICE.matcher(text).lookingAt()) {
      throw refuse(text, "has its scheme twice. Remove one.");
    }
    if (text.endsWith("\u2026")) {
      throw refuse(text, "is cut short. Copy the whole URL.");
    }
    return text;
  }

  private static String origin(Matcher url, String text) {
    String scheme = scheme(url.group(1), text);
    Matcher authority = authority(url.group(2), text);
    int port = port(authority, text);
    // Squid keeps a user's name only in FTP URLs.
    String user = scheme.equals("ftp") ? Objects.toString(authority.group(1), "") : "";
    return scheme
        + "://"
        + Urls.fromTyped(user)
        + name(authority.group(2), text)
        + (port == 0 || port == DEFAULT_PORTS.getOrDefault(scheme, 0) ? "" : ":" + port);
  }

  /** A StoreID may have any scheme, so only slips are refused. */
  private static String scheme(String typed, String text) {
    String scheme = typed.toLowerCase(Locale.ROOT);
    if (!DEFAULT_PORTS.containsKey(scheme)
        && (scheme.equals("file")
            || Choices.isNear(scheme, "http")
            || Choices.isNear(scheme, "https"))) {
      throw refuse(
          text, "has a scheme that Squid does not cache. Start it with http:// or https://.");
    }
    return scheme;
  }

  private static Matcher authority(String typed, String text) {
    Matcher authority = AUTHORITY.matcher(typed);
    if (!authority.matches()) {
      throw badPort(text);
    }
    return authority;
  }

  /** 0 if there is none. */
  private static int port(Matcher authority, String text) {
    String digits = authority.group(3);
    if (digits == null || digits.isEmpty()) {
      return 0;
    }
    int port = Integer.parseInt(digits);
    if (port < 1 || port > 65_535) {
      throw badPort(text);
    }
    return port;
  }

  private static String name(String typed, String text) {
    if (typed.contains("*")) {
      throw refuse(
          text,
          "has a star in its host. Name each host, or give a host rule such as .example.org.");
    }
    String name = ascii(typed, text).toLowerCase(Locale.ROOT);
    if (!HOST.matcher(name).matches() || name.contains("..")) {
      throw refuse(text, "has no valid host. Write one name or address, like example.org.");
    }
    return name.endsWith(".") ? name.substring(0, name.length() - 1) : name;
  }

  private static String ascii(String name, String text) {
    if (name.chars().allMatch(c -> c < 0x7f)) {
      return name;
    }
    String advice =
        "has a host that clients spell in more than one way, or in none. Write its xn-- form.";
    if (DISPUTED.matcher(name).find()) {
      throw refuse(text, advice);
    }
    try {
      return IDN.toASCII(name, IDN.ALLOW_UNASSIGNED);
    } catch (IllegalArgumentException e) {
      throw new BadInputException(Printable.quote(text) + " " + advice, e);
    }
  }

  private static String rooted(String path) {
    String rest = path.startsWith("/") || path.startsWith("\\") ? path.substring(1) : path;
    return "/" + Urls.fromTyped(rest).replace(" ", "%20");
  }

  private static void requireNoStar(String text, String path) {
    if (path.contains("*")) {
      throw refuse(
          text,
          "has a star. For many URLs, use a prefix or a regular expression; for a real star, write"
              + " %2A.");
    }
  }

  private static String withinLimit(String url) {
    if (url.length() > Urls.MAX_LENGTH) {
      throw refuse(url, "is longer than Squid's limit of " + Urls.MAX_LENGTH + " bytes.");
    }
    return url;
  }

  private static BadInputException badPort(String text) {
    return refuse(text, "has no valid port. Write one from 1 to 65535, or none.");
  }

  private static BadInputException refuse(String text, String why) {
    return new BadInputException(Printable.quote(text) + " " + why);
  }
}
