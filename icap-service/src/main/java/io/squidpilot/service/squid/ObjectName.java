package io.squidpilot.service.squid;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.squidpilot.engine.url.Urls;

/**
 * What it takes to name one stored object to Squid.
 *
 * @param url the URL or, with a StoreID helper, the StoreID
 * @param varyMark what tells this variant from the URL's others, or ""
 * @param contentType without parameters, or ""
 */
public record ObjectName(String url, String varyMark, String contentType) {
  private static final int MAX_TYPE_LENGTH = 80;

  public ObjectName {
    int parameters = contentType.indexOf(';');
    int length = Math.min(parameters < 0 ? contentType.length() : parameters, MAX_TYPE_LENGTH);
    contentType = contentType.substring(0, length).strip();
  }

  public boolean isVariant() {
    return !varyMark.isEmpty();
  }

  /** Whether the name fits a request line. A mark of several headers has a space, and does not. */
  public boolean isPurgeable(boolean withHelper) {
    return url.length() <= Urls.MAX_LENGTH
        && url.contains("://")
        && url.chars().allMatch(c -> c > ' ' && c != 0x7F)
        && (withHelper || varyMark.chars().allMatch(c -> c > ' '));
  }

  public byte[] toBytes() {
    return (contentType.replace('\n', ' ') + '\n' + varyMark + '\n' + url).getBytes(ISO_8859_1);
  }

  public static ObjectName fromBytes(byte[] bytes) {
    String text = new String(bytes, ISO_8859_1);
    int first = text.indexOf('\n');
    int second = text.indexOf('\n', first + 1);
    return new ObjectName(
        text.substring(second + 1), text.substring(first + 1, second), text.substring(0, first));
  }

  /** Whether a name, in the form of {@link #toBytes}, has this URL. */
  public static boolean hasUrl(byte[] bytes, String url) {
    int start = bytes.length - url.length();
    return start > 0
        && bytes[start - 1] == '\n'
        && new String(bytes, start, url.length(), ISO_8859_1).equals(url);
  }
}
