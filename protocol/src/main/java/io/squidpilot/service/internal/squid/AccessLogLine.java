package io.squidpilot.service.internal.squid;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One finished transaction from the access log feed. Text fields are "" where Squid had no value.
 *
 * <p>An operator's squid.conf outlives our releases, so fields are only ever appended to {@link
 * #FORMAT}, and a line may end after any field from the verdict on.
 */
public final class AccessLogLine {
  /** The header that marks our own fetches. */
  public static final String PREFETCH_HEADER = "X-Squidpilot-Prefetch";

  private enum Field {
    TIME("%ts.%03tu"),
    ELAPSED("%tr"),
    CLIENT("%>a"),
    TAG("%Ss"),
    STATUS("%03>Hs"),
    BYTES("%<st"),
    METHOD("%rm"),
    URL("%#>ru"),
    CONTENT_TYPE("%#mt"),
    REFERER("%#{Referer}>h"),
    ACCEPT_ENCODING("%#{Accept-Encoding}>ha"),
    REQUEST_CACHE_CONTROL("%#{Cache-Control}>h"),
    RANGE("%#{Range}>h"),
    PREFETCH("%#{" + PREFETCH_HEADER + "}>h"),
    VARY("%#{Vary}<h"),
    CONTENT_LENGTH("%#{Content-Length}<h"),
    REPLY_CACHE_CONTROL("%#{Cache-Control}<h"),
    HIERARCHY("%Sh"),
    // Squid only keeps ICAP reply headers, and so only obeys the veto, if some log names one.
    VERDICT("%#{X-Squidpilot-Store}adapt::<last_h"),
    ORIGIN("%#{Origin}>ha"),
    ACCEPT("%#{Accept}>ha"),
    STORE_ID("%#{store-id}note"),
    REWRITTEN_URL("%#{rewrite-url}note"),
    PROCESS("${process_number}"),
    PRAGMA("%#{Pragma}>h"),
    // One character tells that a header is there, and gives away no credentials.
    AUTHORIZATION("%#.1{Authorization}>h"),
    ETAG("%#{ETag}<h"),
    LAST_MODIFIED("%#.1{Last-Modified}<h"),
    EXPIRES("%#.1{Expires}<h"),
    CONTENT_RANGE("%#{Content-Range}<h"),
    COOKIE("%#.1{Cookie}>h"),
    VERSION("v" + HookupProtocol.VERSION);

    private final String code;

    Field(String code) {
      this.code = code;
    }
  }

  /** The logformat that makes these lines. */
  public static final String FORMAT =
      Arrays.stream(Field.values()).map(field -> field.code).collect(joining(" "));

  /** The same for a Squid that may have been built without ICAP. */
  public static final String FORMAT_WITHOUT_ICAP = FORMAT.replace(Field.VERDICT.code, "-");

  private static final int FIELD_COUNT = Field.values().length;
  private static final Map<String, Field> VARYING_HEADERS =
      Map.of(
          "accept-encoding", Field.ACCEPT_ENCODING, "origin", Field.ORIGIN, "accept", Field.ACCEPT);

  private final String line;
  private final int[] starts;
  private final long timeMillis;
  private final long elapsedMillis;
  private final long status;
  private final long bytes;
  private final String tag;
  private final String method;
  private final String url;
  private final long contentLength;
  private final boolean hit;

  private AccessLogLine(String line, int[] starts) {
    this.line = line;
    this.starts = starts;
    this.timeMillis = parseTime();
    this.elapsedMillis = number(Field.ELAPSED);
    this.status = number(Field.STATUS);
    this.bytes = number(Field.BYTES);
    // Squid marks a request that was collapsed with another in the middle of its tag.
    this.tag = text(Field.TAG).replace("_CF_", "_");
    this.hit =
        status < 500
            && (tag.contains("HIT") || tag.startsWith("TCP_REFRESH_UNMODIFIED") || isStaleHit());
    this.method = text(Field.METHOD);
    this.url = text(Field.URL);
    this.contentLength = number(Field.CONTENT_LENGTH);
  }

  /** Parses a line without its line end, or returns null if it is not one of ours. */
  public static @Nullable AccessLogLine parse(String line) {
    // Most fields are a single dash, so one pass is faster than a search for each space.
    int[] starts = new int[FIELD_COUNT + 1];
    int next = 1;
    for (int i = 0; i < line.length() && next <= FIELD_COUNT; i++) {
      if (line.charAt(i) == ' ') {
        starts[next++] = i + 1;
      }
    }
    Arrays.fill(starts, next, starts.length, line.length() + 1);
    if (starts[Field.VERDICT.ordinal()] >= line.length()) {
      return null;
    }
    AccessLogLine parsed = new AccessLogLine(line, starts);
    return parsed.timeMillis >= 0 && parsed.status >= 0 && parsed.status < 1000 && parsed.bytes >= 0
        ? parsed
        : null;
  }

  /** Whether the feed tells the value of a request header, by its lower-case name. */
  public static boolean carries(String header) {
    return VARYING_HEADERS.containsKey(header);
  }

  /** Whether the feed carries all that tells an object from its URL's other variants. */
  public static boolean canName(ObjectName name) {
    return !name.isVariant()
        || VaryMarks.headerNames(name.varyMark()).stream().allMatch(AccessLogLine::carries);
  }

  /** When the transaction ended. */
  public long timeMillis() {
    return timeMillis;
  }

  public long startMillis() {
    return timeMillis - elapsedMillis();
  }

  public int elapsedMillis() {
    return (int) Math.max(0, Math.min(elapsedMillis, Integer.MAX_VALUE));
  }

  public String client() {
    return text(Field.CLIENT);
  }

  public String tag() {
    return tag;
  }

  public int status() {
    return (int) status;
  }

  /** The bytes sent to the client, headers included. */
  public long bytes() {
    return bytes;
  }

  public String method() {
    return method;
  }

  /** The URL as the client asked for it. */
  public String url() {
    return url;
  }

  /** Whether a StoreID or rewriting helper gave the object another URL. */
  public boolean isRenamed() {
    return has(Field.STORE_ID) || has(Field.REWRITTEN_URL);
  }

  /** The URL under which Squid stores the reply. */
  public String storeUrl() {
    String id = text(Field.STORE_ID);
    String rewritten = id.isEmpty() ? text(Field.REWRITTEN_URL) : id;
    return rewritten.isEmpty() ? url() : rewritten;
  }

  /** The object's name, whose mark is right if the feed {@link #carries} each varying header. */
  public ObjectName name() {
    return new ObjectName(
        storeUrl(), VaryMarks.of(vary(), this::requestHeader), text(Field.CONTENT_TYPE));
  }

  public String referer() {
    return text(Field.REFERER);
  }

  public String requestCacheControl() {
    return text(Field.REQUEST_CACHE_CONTROL);
  }

  public String prefetchMarker() {
    return text(Field.PREFETCH);
  }

  public String vary() {
    return text(Field.VARY);
  }

  /** The reply's Content-Length, or -1. */
  public long contentLength() {
    return contentLength;
  }

  public String replyCacheControl() {
    return text(Field.REPLY_CACHE_CONTROL);
  }

  public String contentRange() {
    return text(Field.CONTENT_RANGE);
  }

  public String etag() {
    return text(Field.ETAG);
  }

  public boolean hasCookie() {
    return has(Field.COOKIE);
  }

  public boolean vetoed() {
    return text(Field.VERDICT).equals("no");
  }

  /** Squid's process number: 0 or 1 alone, from 1 with SMP. */
  public long process() {
    return number(Field.PROCESS);
  }

  /** Whether the body came from the cache, after a revalidation or not. */
  public boolean isHit() {
    return hit;
  }

  /** Whether a stale copy was served because the origin failed. */
  public boolean isStaleHit() {
    return tag.startsWith("TCP_REFRESH_FAIL_OLD");
  }

  /** Whether Squid passed the request on to a member of a CARP array. */
  public boolean wentToArrayMember() {
    return text(Field.HIERARCHY).endsWith("CARP");
  }

  /** Whether Squid tried to reach an origin or a parent. */
  public boolean wentUpstream() {
    return !text(Field.HIERARCHY).equals("HIER_NONE");
  }

  /** Whether the reply came from a cache_peer. */
  public boolean cameFromPeer() {
    return wentUpstream() && !text(Field.HIERARCHY).matches(".*(DIRECT|ORIGINAL_DST|PINNED)");
  }

  /** Whether the request waited for the reply to another. */
  public boolean wasCollapsed() {
    return starts[Field.STATUS.ordinal()] - starts[Field.TAG.ordinal()] - 1 > tag.length();
  }

  /** Whether the transaction broke off before the whole body was sent. */
  public boolean wasCutShort() {
    return (tag.endsWith("ABORTED") || tag.endsWith("TIMEDOUT"))
        && (contentLength() < 0 || bytes < contentLength());
  }

  /** Whether the client would take no stored copy without asking the origin. */
  public boolean forcesReload() {
    return tag.contains("CLIENT_REFRESH")
        || asksForReload(Field.REQUEST_CACHE_CONTROL)
        || asksForReload(Field.PRAGMA);
  }

  public boolean hasRange() {
    return has(Field.RANGE);
  }

  public boolean hasAuthorization() {
    return has(Field.AUTHORIZATION);
  }

  /** Whether the reply has an ETag or a Last-Modified. */
  public boolean hasValidator() {
    return has(Field.ETAG) || has(Field.LAST_MODIFIED);
  }

  public boolean hasExpires() {
    return has(Field.EXPIRES);
  }

  /** Whether the line has every field: it is from the current hook-up, and Squid did not cut it. */
  public boolean isComplete() {
    return line.startsWith(Field.VERSION.code, starts[Field.VERSION.ordinal()]);
  }

  /** A request header that the feed {@link #carries}, or null. */
  public @Nullable String requestHeader(String name) {
    Field field = VARYING_HEADERS.get(name);
    String value = field == null ? "" : text(field);
    return value.isEmpty() ? null : value;
  }

  private boolean asksForReload(Field header) {
    String value = text(header).toLowerCase(Locale.ROOT);
    return value.contains("no-cache")
        || value.contains("max-age=0,")
        || value.endsWith("max-age=0");
  }

  private boolean has(Field field) {
    int start = starts[field.ordinal()];
    int length = starts[field.ordinal() + 1] - 1 - start;
    return length > 1 || (length == 1 && line.charAt(start) != '-');
  }

  private String text(Field field) {
    return has(field)
        ? Percent.decode(line.substring(starts[field.ordinal()], starts[field.ordinal() + 1] - 1))
        : "";
  }

  private long parseTime() {
    int dot = starts[1] - ".000 ".length();
    if (dot < 1 || dot > 11 || line.charAt(dot) != '.') {
      return -1;
    }
    long seconds = Digits.parse(line, 0, dot);
    long millis = Digits.parse(line, dot + 1, starts[1] - 1);
    return seconds < 0 || millis < 0 ? -1 : seconds * 1000 + millis;
  }

  private long number(Field field) {
    return Digits.parse(line, starts[field.ordinal()], starts[field.ordinal() + 1] - 1);
  }
}
