package io.squidpilot.engine.log;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.squidpilot.engine.url.ContentKind;
import io.squidpilot.engine.url.Urls;

/**
 * One line of an access log. The reader fills the same instances again and again, so do not keep
 * one. Only the methods that return a string or a kind allocate.
 */
public final class LogRow {
  private byte[] bytes = {};

  /** The line, or {@link #joinedUrl} if the format has the URL in parts. */
  private byte[] urlBytes = {};

  private byte[] joinedUrl = {};
  long timeMillis;
  private int elapsedMillis;
  private int status;
  private long size;
  private long wholeSize;
  private Tag tag = Tag.ABSENT;
  private long urlHash;
  private long storeIdHash;
  private int clientHash;

  /** Whether the line ends in a field that would still look whole if it had been cut. */
  boolean openEnded;

  /** Whether the line has more columns than its format, so that it may have been misread. */
  boolean extraColumns;

  /** Whether words follow the URL that may be part of it or columns of their own. */
  boolean spacedUrl;

  private boolean get;
  private boolean head;
  private boolean connect;

  /** Whether the URL is of Squid's cache manager, digest or icons. */
  private boolean internal;

  private int urlStart;
  private int urlEnd;
  private int queryStart;
  private int typeStart;
  private int typeEnd;
  private int refererStart;
  private int refererEnd;

  LogRow() {}

  /** The time stamp in epoch milliseconds, or 0 if the format has none. */
  public long timeMillis() {
    return timeMillis;
  }

  /** How long the request took, or 0 if unknown. */
  public int elapsedMillis() {
    return elapsedMillis;
  }

  public int status() {
    return status;
  }

  /** The bytes sent to the client. */
  public long size() {
    return size;
  }

  /** The size of the whole body if the format tells it, as for a range; else 0. */
  public long wholeSize() {
    return wholeSize;
  }

  public Outcome outcome() {
    return internal ? Outcome.DENIED : tag.outcome();
  }

  /** Whether Squid answered from its cache, even if the client left before the end. */
  public boolean isHit() {
    return tag.hit();
  }

  public boolean isHead() {
    return head;
  }

  public boolean isGet() {
    return get;
  }

  public boolean isTunnel() {
    return connect || outcome() == Outcome.TUNNEL;
  }

  /** Whether this is a GET with status 200 and a size, which is all that the simple rules keep. */
  public boolean isSuccessfulGet() {
    return get && status == 200 && size > 0 && !internal;
  }

  /** The URL, one byte in each char. */
  public String url() {
    return new String(urlBytes, urlStart, urlEnd - urlStart, ISO_8859_1);
  }

  /** {@link Urls#hash} of the URL. */
  public long urlHash() {
    return urlHash;
  }

  /** A hash of what Squid stores the reply under: the StoreID if it is logged, else the URL. */
  public long keyHash() {
    return storeIdHash == 0 ? urlHash : storeIdHash;
  }

  /** A hash of the URL up to its query. */
  public long pathHash() {
    return hasQuery() ? Urls.hash(urlBytes, urlStart, queryStart - urlStart) : urlHash;
  }

  /** A hash of what follows the path's last slash, or 0 if nothing does. */
  public long fileNameHash() {
    int start = queryStart;
    while (start > urlStart && urlBytes[start - 1] != '/') {
      start--;
    }
    return start == queryStart ? 0 : Urls.hash(urlBytes, start, queryStart - start);
  }

  public boolean hasQuery() {
    return queryStart < urlEnd;
  }

  /** Whether the URL suggests a generated reply: it has a query or names {@code cgi-bin}. */
  public boolean isDynamic() {
    return hasQuery() || Bytes.find(urlBytes, urlStart, urlEnd, "cgi-bin") < urlEnd;
  }

  /** Whether the URL ends in its question mark, as under Squid's {@code strip_query_terms}. */
  public boolean hasStrippedQuery() {
    return queryStart == urlEnd - 1 && storeIdHash == 0;
  }

  /** A hash of the client's name. */
  public int client() {
    return clientHash;
  }

  /** A hash of the URL's host. */
  public int site() {
    int scheme = urlBytes[urlStart] == '/' ? urlEnd : Bytes.find(urlBytes, urlStart, urlEnd, "://");
    int start = scheme == urlEnd ? urlStart : scheme + "://".length();
    int end = Bytes.find(urlBytes, start, urlEnd, '/');
    for (int i = start; i < end; i++) {
      byte b = urlBytes[i];
      if (b < '-' || (b > '9' && b < 'a')) {
        return (int) Urls.hash(Urls.host(url())); // A port, a user name or capitals.
      }
    }
    return (int) Urls.hash(urlBytes, start, end - start);
  }

  /** The content type, or "" if unknown. */
  public String contentType() {
    return new String(bytes, typeStart, typeEnd - typeStart, ISO_8859_1);
  }

  public ContentKind kind() {
    return ContentKind.of(contentType(), url());
  }

  /**
   * The hash that the referring page has as a URL of this log, or 0 if there is no Referer. Where
   * the log has paths for URLs, that is the hash of the Referer's path.
   */
  public long refererHash() {
    int start = refererStart;
    if (start < refererEnd && urlBytes[urlStart] == '/' && bytes[start] != '/') {
      int host = Bytes.find(bytes, start, refererEnd, "://") + "://".length();
      start = Bytes.find(bytes, host, refererEnd, '/');
    }
    return start < refererEnd ? Urls.hash(bytes, start, refererEnd - start) : 0;
  }

  /**
   * Starts a row whose text lies in {@code line}, as a successful GET of which nothing is known.
   */
  void reset(byte[] line) {
    bytes = line;
    timeMillis = 0;
    elapsedMillis = 0;
    status = 200;
    tag = Tag.ABSENT;
    wholeSize = 0;
    storeIdHash = 0;
    clientHash = 0;
    extraColumns = false;
    spacedUrl = false;
    head = false;
    openEnded = false;
    get = true;
    connect = false;
    internal = false;
    typeEnd = typeStart = 0;
    refererEnd = refererStart = 0;
  }

  void setMethod(int from, int to) {
    get = to - from == "GET".length() && Bytes.startsWith(bytes, from, to, "GET");
    head = !get && to - from == "HEAD".length() && Bytes.startsWith(bytes, from, to, "HEAD");
    connect = !get && Bytes.startsWith(bytes, from, to, "CONNECT");
  }

  /** Call it after {@link #setStatus}. */
  void setTag(Tag logged) {
    // Squid tags its refusal of an only-if-cached request as a hit if it holds a stale copy.
    tag = status == 504 && logged.hit() ? Tag.MISS : logged;
  }

  /** Returns whether the range can be a URL. */
  boolean setUrl(int from, int to) {
    return setUrl(bytes, from, to);
  }

  /** Takes a URL that does not stand in the line, and returns whether it can be one. */
  boolean copyUrl(byte[] url, int length) {
    if (joinedUrl.length < length + Bytes.SLACK) {
      joinedUrl = new byte[length + Bytes.SLACK];
    }
    System.arraycopy(url, 0, joinedUrl, 0, length);
    return setUrl(joinedUrl, 0, length);
  }

  /** Leaves only the first word of the URL. */
  void cutUrlAtSpace() {
    setUrl(urlBytes, urlStart, Bytes.wordEnd(urlBytes, urlStart, urlEnd));
    extraColumns = true;
  }

  private boolean setUrl(byte[] text, int from, int to) {
    if (from >= to || to - from > Urls.MAX_LENGTH) {
      return false;
    }
    urlBytes = text;
    urlStart = from;
    urlEnd = to;
    queryStart = Bytes.find(text, from, to, '?');
    int path =
        text[from] == '/'
            ? from
            : Bytes.find(text, Math.min(from + "https://".length(), to), to, '/');
    internal =
        Bytes.startsWith(text, path, to, "/squid-internal-")
            || Bytes.startsWith(text, from, to, "cache_object:");
    urlHash = Urls.hash(text, from, to - from);
    return true;
  }

  void setStoreId(int from, int to) {
    storeIdHash = Urls.hash(bytes, from, to - from);
  }

  void setWholeSize(long number) {
    wholeSize = number > LogReader.MAX_REPLY_BYTES ? 0 : Math.max(0, number);
  }

  void setClient(int from, int to) {
    clientHash = (int) Urls.hash(bytes, from, to - from);
  }

  void setContentType(int from, int to) {
    typeStart = from;
    typeEnd = isDash(from, to) ? from : to;
  }

  void setReferer(int from, int to) {
    refererStart = from;
    refererEnd = isDash(from, to) ? from : to;
  }

  /** Takes a result of {@link Bytes#number}, and returns whether it is a status. */
  boolean setStatus(long number) {
    status = (int) number;
    return number >= 0 && number <= 999;
  }

  /** Takes a result of {@link Bytes#number}, and returns whether it is a size. */
  boolean setSize(long number) {
    size = number;
    return number >= 0 && number <= LogReader.MAX_REPLY_BYTES;
  }

  void setElapsed(long millis) {
    elapsedMillis = (int) Math.max(0, Math.min(millis, Integer.MAX_VALUE));
  }

  private boolean isDash(int from, int to) {
    return to - from == 1 && bytes[from] == '-';
  }
}
