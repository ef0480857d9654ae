package io.squidpilot.engine.url;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import java.util.Locale;

/**
 * Reads URLs without validating them, since Squid accepts what {@code java.net.URI} rejects.
 *
 * <p>A URL is a string of bytes. As a {@code String} it holds one byte in each char (ISO-8859-1).
 */
public final class Urls {
  /** Squid's own limit. */
  public static final int MAX_LENGTH = 8192;

  // Stored models and tables depend on this function: it must never change.
  private static final Hasher64 HASHER = Hashing.komihash5_0();

  private Urls() {}

  /** A hash that is the same on every machine and in every release. */
  public static long hash(byte[] bytes, int offset, int length) {
    return HASHER.hashBytesToLong(bytes, offset, length);
  }

  public static long hash(String url) {
    return hash(url.getBytes(ISO_8859_1), 0, url.length());
  }

  /** The bytes that a client would send for a URL that a person typed. */
  public static String fromTyped(String text) {
    return new String(text.getBytes(UTF_8), ISO_8859_1);
  }

  /** The reverse of {@link #fromTyped}. Bytes that are not UTF-8 stay one to a char. */
  public static String toTyped(String url) {
    String decoded = new String(url.getBytes(ISO_8859_1), UTF_8);
    return fromTyped(decoded).equals(url) ? decoded : url;
  }

  /** A URL as Squid would store it: lower-case scheme and host, no default port, no fragment. */
  public static String normalize(String url) {
    int scheme = url.indexOf("://");
    if (scheme < 1 || url.length() > MAX_LENGTH) {
      throw new BadInputException(
          Printable.quote(url)
              + " is not a URL. Write it like http://example.org/path, in at most "
              + MAX_LENGTH
              + " characters.");
    }
    String[] parts = url.substring(scheme + "://".length()).split("#", 2)[0].split("(?=[/?])", 2);
    String origin =
        (url.substring(0, scheme) + "://" + parts[0])
            .toLowerCase(Locale.ROOT)
            .replaceFirst("^(http://.*):80$|^(https://.*):443$", "$1$2");
    String path = parts.length < 2 ? "" : parts[1];
    return origin + (path.startsWith("/") ? path : "/" + path);
  }

  /** The host and port, or "" for a bare path. */
  public static String authority(String url) {
    int scheme = url.indexOf("://");
    int start = scheme < 0 || url.startsWith("/") ? 0 : scheme + "://".length();
    int end = start;
    for (; end < url.length() && !endsAuthority(url.charAt(end)); end++) {
      if (url.charAt(end) == '@') {
        start = end + 1;
      }
    }
    return url.substring(start, end);
  }

  private static boolean endsAuthority(char c) {
    return c == '/' || c == '?' || c == '#';
  }

  /** The host in lower case and without a port, or "" for a bare path. */
  public static String host(String url) {
    String authority = authority(url);
    int colon = authority.lastIndexOf(':');
    boolean hasPort = colon > authority.lastIndexOf(']');
    return (hasPort ? authority.substring(0, colon) : authority).toLowerCase(Locale.ROOT);
  }

  public static boolean hasQuery(String url) {
    return url.indexOf('?') >= 0;
  }

  /** The URL up to and including its question mark, as Squid's logs show it by default. */
  public static String withoutQuery(String url) {
    return hasQuery(url) ? url.substring(0, url.indexOf('?') + 1) : url;
  }
}
