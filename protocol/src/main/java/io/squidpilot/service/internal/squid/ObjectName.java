package io.squidpilot.service.internal.squid;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.squidpilot.engine.url.Rule;
import io.squidpilot.engine.url.Secrets;
import io.squidpilot.engine.url.Urls;
import java.util.List;
import java.util.regex.Pattern;

/**
 * What it takes to name one stored object to Squid.
 *
 * @param url the URL or, with a StoreID helper, the StoreID
 * @param varyMark what tells this variant from the URL's others, or ""
 * @param contentType without parameters, or ""
 * @param clientUrl a URL that one of Squid's helpers turned into {@code url}, or ""
 */
public record ObjectName(String url, String varyMark, String contentType, String clientUrl) {
  private static final int MAX_TYPE_LENGTH = 80;
  private static final int SCHEME_BITS = 2;
  private static final Pattern CREDENTIAL =
      Pattern.compile("((?:cookie|authorization|token|key)=\")[^\"]+");
  private static final List<String> SCHEMES = List.of("http://", "https://", "");

  /** Positions are stored: only append, up to 63 in all. */
  private static final List<String> COMMON_TYPES =
      List.of(
          "",
          "application/octet-stream",
          "application/javascript",
          "application/json",
          "application/pdf",
          "application/xml",
          "application/zip",
          "application/gzip",
          "application/x-gzip",
          "application/x-xz",
          "application/x-tar",
          "application/x-rpm",
          "application/java-archive",
          "application/vnd.debian.binary-package",
          "binary/octet-stream",
          "text/html",
          "text/plain",
          "text/css",
          "text/javascript",
          "text/xml",
          "image/jpeg",
          "image/png",
          "image/gif",
          "image/webp",
          "image/svg+xml",
          "video/mp4",
          "font/woff2",
          "x-squid-internal/vary");

  public ObjectName {
    int parameters = contentType.indexOf(';');
    int length = Math.min(parameters < 0 ? contentType.length() : parameters, MAX_TYPE_LENGTH);
    contentType = contentType.substring(0, length).strip();
  }

  public ObjectName(String url, String varyMark, String contentType) {
    this(url, varyMark, contentType, "");
  }

  public ObjectName withClientUrl(String asked) {
    return new ObjectName(url, varyMark, contentType, asked.equals(url) ? "" : asked);
  }

  /** Whether a rule fits the object, by either of its URLs. The body's length may be -1. */
  public boolean matches(Rule rule, long bodyBytes) {
    return rule.matches(url, contentType, bodyBytes)
        || (!clientUrl.isEmpty() && rule.matches(clientUrl, contentType, bodyBytes));
  }

  /** The URL to show. It has no signature, and an ID of our own helper's would tell nobody much. */
  public String shownUrl() {
    boolean ours = !clientUrl.isEmpty() && Urls.authority(url).endsWith(Checks.DOMAIN);
    return Secrets.redact(ours ? clientUrl : url);
  }

  /** The bytes of a name, without what may be a signature or a token. */
  public static byte[] redact(byte[] bytes) {
    if (bytes.length == 0) {
      return bytes;
    }
    ObjectName name = fromBytes(bytes);
    if (!name.mayHoldSecret() && name.clientUrl.isEmpty()) {
      return bytes;
    }
    // Beside an ID without a query, a client's URL has one only if a pin spells it out.
    boolean pinned = Urls.hasQuery(name.clientUrl) && !Urls.hasQuery(name.url);
    String client = pinned ? name.clientUrl : Secrets.redact(name.clientUrl);
    return new ObjectName(Secrets.redact(name.url), name.shownMark(), name.contentType, client)
        .toBytes();
  }

  /** The mark to show, without the values of headers that tell who a client is. */
  public String shownMark() {
    return CREDENTIAL.matcher(varyMark).replaceAll("$1" + Secrets.MASK);
  }

  /** Whether {@link #redact} might take something from the URL or the mark. */
  public boolean mayHoldSecret() {
    return isVariant() || Secrets.mayBeIn(url);
  }

  /** Whether it has. */
  public boolean isRedacted() {
    return url.contains(Secrets.MASK) || varyMark.contains('"' + Secrets.MASK);
  }

  /** Whether this is the stub that Squid keeps under the URL of a reply with a Vary header. */
  public boolean isMarker() {
    return contentType.equals(StoreLogLine.MARKER_TYPE);
  }

  public ObjectName asMarker() {
    return new ObjectName(url, varyMark, StoreLogLine.MARKER_TYPE);
  }

  public boolean isVariant() {
    return !varyMark.isEmpty();
  }

  /**
   * Whether the name survives a request line. A mark of several headers has a space, and does not.
   * Nor does a StoreID with capitals in its host, which Squid lowers in a request.
   */
  public boolean isPurgeable(boolean withHelper) {
    String authority = Urls.authority(url);
    return url.length() <= Urls.MAX_LENGTH
        && url.contains("://")
        && url.chars().allMatch(c -> c > ' ' && c != 0x7F)
        && authority.chars().noneMatch(c -> c >= 'A' && c <= 'Z')
        && (withHelper || varyMark.chars().allMatch(c -> c > ' '));
  }

  /**
   * One byte for the scheme and the type, then any rare type and client's URL, the mark and the
   * rest of the URL.
   */
  public byte[] toBytes() {
    int scheme = 0;
    while (!url.startsWith(SCHEMES.get(scheme))) {
      scheme++;
    }
    // As a parameter of the type, the client's URL is ignored by the release that does not know it.
    String fullType = clientUrl.isEmpty() ? contentType : contentType + ';' + clientUrl;
    int type = COMMON_TYPES.indexOf(fullType) + 1;
    String rareType = type == 0 ? fullType.replace('\n', ' ') + '\n' : "";
    return ((char) (type << SCHEME_BITS | scheme)
            + rareType
            + varyMark
            + '\n'
            + url.substring(SCHEMES.get(scheme).length()))
        .getBytes(ISO_8859_1);
  }

  public static ObjectName fromBytes(byte[] bytes) {
    String text = new String(bytes, ISO_8859_1);
    int type = text.charAt(0) >> SCHEME_BITS;
    int mark = type == 0 ? text.indexOf('\n', 1) + 1 : 1;
    int rest = text.indexOf('\n', mark) + 1;
    String fullType = type == 0 ? text.substring(1, mark - 1) : COMMON_TYPES.get(type - 1);
    int semicolon = fullType.indexOf(';');
    return new ObjectName(
        SCHEMES.get(text.charAt(0) % (1 << SCHEME_BITS)) + text.substring(rest),
        text.substring(mark, rest - 1),
        fullType,
        semicolon < 0 ? "" : fullType.substring(semicolon + 1));
  }
}
