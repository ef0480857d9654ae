package io.squidpilot.engine.url;

import java.util.Locale;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the signatures, tokens and passwords in a URL, by their names and by their looks. */
public final class Secrets {
  /** What stands in for a secret. */
  public static final String MASK = "***";

  private static final Pattern SECRET_NAME =
      Pattern.compile(
          "token|secret|passw|signature|credential|session|hmac|api_?key|access_?key|jwt"
              + "|(^|[-_.])(sig|key|auth|pass|pwd|sid|code|policy|ticket|verify)$");
  private static final Pattern PLAIN_NAME = Pattern.compile("[A-Za-z_][\\w.~\\[\\]-]{0,39}");
  private static final Pattern LONG_CODE =
      Pattern.compile("\\p{XDigit}{20,}|(?=.*[a-z])(?=.*[A-Z])[\\w%=-]{20,}");
  private static final Pattern HEX = Pattern.compile("(\\w+[:-]|\\w+%3[Aa])?\\p{XDigit}+");
  private static final Pattern DIGEST_NAME = Pattern.compile("(?i)/(sha-?(1|256|512)|md5)\\b");

  /** It is tried only at the start of a name, so that a long path is read once. */
  private static final Pattern PATH_PARAMETER = Pattern.compile("(?<![\\w.-])[\\w.-]++=[^;~,&]+");

  private static final Pattern MIXED_CASE = Pattern.compile("(?=.*[a-z])(?=.*[A-Z]).*");
  private static final Pattern WORD = Pattern.compile("[a-z]{5}");
  private static final Pattern TIME = Pattern.compile("1[5-9]\\d{8}|2\\d{9}|20\\d{10}");
  private static final String JSON_TOKEN = "eyJ";
  private static final int SHORTEST_TOKEN = 12;
  private static final int SHORTEST_DOUBTFUL = 16;
  private static final int SHORTEST_PATH_TOKEN = 22;

  private Secrets() {}

  /** Whether the text before a parameter's equals sign is a name, and not a token with padding. */
  public static boolean isName(String text) {
    return PLAIN_NAME.matcher(text).matches() && !looksRandom(text, SHORTEST_PATH_TOKEN);
  }

  /** Whether {@link #redact} might take something from a path or query. It is much quicker. */
  public static boolean mayBeIn(String url) {
    int start = url.indexOf('/', url.indexOf("://") + "://".length()) + 1;
    for (int end = url.indexOf('/', start); end >= 0; end = url.indexOf('/', start)) {
      if (end - start >= SHORTEST_PATH_TOKEN) {
        return true;
      }
      start = end + 1;
    }
    return mayNameToken(url.substring(start)) || url.indexOf('?') >= 0 || url.indexOf('=') >= 0;
  }

  /**
   * The URL with {@link #MASK} for its user, for each parameter that may be a secret, and for the
   * parts of its path that can be told from names and digests.
   */
  public static String redact(String url) {
    int mark = url.indexOf('?');
    String base = withoutTokens(withoutUser(mark < 0 ? url : url.substring(0, mark)));
    if (mark < 0) {
      return base;
    }
    StringJoiner query = new StringJoiner("&", base + "?", "");
    for (String parameter : url.substring(mark + 1).split("&", -1)) {
      query.add(redactParameter(parameter));
    }
    return query.toString();
  }

  /**
   * Stricter than {@link #redact}, for a URL without a query: it masks each directory that could be
   * a token, and what follows a semicolon. Hex is kept where the path calls it a digest.
   */
  public static String redactPath(String url) {
    String[] segments = withoutTokens(withoutUser(url)).split("/", -1);
    boolean digests = DIGEST_NAME.matcher(url).find();
    for (int i = 3; i < segments.length; i++) {
      boolean hex = HEX.matcher(segments[i]).matches();
      boolean token =
          hex
              ? !digests && segments[i].length() >= SHORTEST_DOUBTFUL
              : segments[i].contains("=")
                  || looksRandom(
                      segments[i],
                      segments[i].matches("\\p{Alnum}+") ? SHORTEST_DOUBTFUL : SHORTEST_PATH_TOKEN);
      segments[i] =
          token && i < segments.length - 1 ? MASK : segments[i].replaceFirst(";.*", ";" + MASK);
    }
    return String.join("/", segments);
  }

  private static String withoutTokens(String base) {
    if (!mayBeIn(base)) {
      return base;
    }
    String[] segments = base.split("/", -1);
    for (int i = 3; i < segments.length; i++) {
      if (isToken(segments, i)) {
        segments[i] = MASK;
      } else if (segments[i].contains("=")) {
        segments[i] =
            PATH_PARAMETER
                .matcher(segments[i])
                .replaceAll(found -> Matcher.quoteReplacement(redactParameter(found.group())));
      }
    }
    return String.join("/", segments);
  }

  /** Hex may be a digest, so it counts only after a word such as "token", or beside a time. */
  private static boolean isToken(String[] segments, int i) {
    String segment = segments[i];
    boolean last = i == segments.length - 1;
    if ((last && !mayNameToken(segment)) || !looksRandom(segment, SHORTEST_PATH_TOKEN)) {
      return false;
    }
    boolean wordy = WORD.matcher(segment).find() && changes(segment) * 3 < segment.length();
    String before = i == 3 ? "" : segments[i - 1].toLowerCase(Locale.ROOT);
    return segment.startsWith(JSON_TOKEN)
        || (!wordy && MIXED_CASE.matcher(segment).matches())
        || before.equals("t")
        || SECRET_NAME.matcher(before).find()
        || TIME.matcher(before).matches()
        || TIME.matcher(segment.substring(segment.indexOf(',') + 1)).matches()
        || (!last && TIME.matcher(segments[i + 1]).matches());
  }

  /** A name with an extension is a file's. */
  private static boolean mayNameToken(String name) {
    return name.length() >= SHORTEST_PATH_TOKEN
        && (name.indexOf('.') < 0 || name.startsWith(JSON_TOKEN));
  }

  private static String withoutUser(String base) {
    int at = base.indexOf('@');
    int host = at < 0 ? -1 : base.indexOf("://") + "://".length();
    if (host < "://".length()) {
      return base;
    }
    int path = base.indexOf('/', host);
    int last = base.lastIndexOf('@', path < 0 ? base.length() : path);
    return last < host ? base : base.substring(0, host) + MASK + base.substring(last);
  }

  private static String redactParameter(String parameter) {
    int equals = parameter.indexOf('=');
    String name = equals < 0 ? "" : parameter.substring(0, equals);
    if (!isName(name)) {
      return looksRandom(parameter, SHORTEST_TOKEN) ? MASK : parameter;
    }
    String value = parameter.substring(equals + 1);
    boolean secret =
        looksRandom(value, SHORTEST_TOKEN)
            || LONG_CODE.matcher(value).matches()
            || (!value.isEmpty() && SECRET_NAME.matcher(name.toLowerCase(Locale.ROOT)).find());
    return secret ? name + "=" + MASK : parameter;
  }

  /** Words and numbers seldom change between digits, small letters and capitals. Tokens do. */
  private static boolean looksRandom(String text, int shortest) {
    int changes = text.length() < shortest ? 0 : changes(text);
    return changes >= 3 && changes * 8 >= Math.min(text.length(), 64);
  }

  private static int changes(String text) {
    int changes = 0;
    for (int i = 1; i < text.length(); i++) {
      int before = kindOf(text.charAt(i - 1));
      int here = kindOf(text.charAt(i));
      boolean capitalized =
          before == Character.UPPERCASE_LETTER && here == Character.LOWERCASE_LETTER;
      changes += before != 0 && here != 0 && before != here && !capitalized ? 1 : 0;
    }
    return changes;
  }

  private static int kindOf(char c) {
    return Character.isLetterOrDigit(c) ? Character.getType(c) : 0;
  }
}
