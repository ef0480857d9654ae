package io.squidpilot.service.internal.squid;

import java.io.IOException;
import java.util.Locale;
import java.util.Map;

/**
 * The requests with which {@code tune} and the StoreID helper compare bodies, through Squid. The
 * calls block.
 */
@FunctionalInterface
public interface Checks {
  /** Every shared ID has a host under this, which squid.conf denies to clients. */
  String DOMAIN = ".squidpilot.internal";

  /** Where the helper and the service leave word for each other, by asking Squid for a URL. */
  String HELPER_HOST = "helper" + DOMAIN;

  /** Followed by a rule's domain: that rule has been contradicted. */
  String WITHDRAW = "http://" + HELPER_HOST + "/withdraw/";

  /** Followed by any word, which the helper repeats as the StoreID to show that it runs. */
  String GREET = "http://" + HELPER_HOST + "/greet/";

  /** Where a check is answered. Its marker is the value of the header that marks our fetches. */
  enum Source {
    ORIGIN("check"),
    CACHE("held");

    private final String marker;

    Source(String marker) {
      this.marker = marker;
    }

    public static boolean isMarker(String value) {
      return value.equals(ORIGIN.marker) || value.equals(CACHE.marker);
    }

    public String marker() {
      return marker;
    }
  }

  /**
   * One check.
   *
   * @param headers lines from {@link #header}
   * @param maxBytes how much of the body to read
   */
  record Request(String method, Source source, String url, String headers, long maxBytes) {}

  /**
   * Squid's answer.
   *
   * @param headers by their names in lower case
   * @param read how much of the body was read
   * @param hash the SHA-256 of that, in hex
   */
  record Answer(int status, Map<String, String> headers, long read, String hash) {
    public String header(String name) {
      return headers.getOrDefault(name, "");
    }

    /** The length of the whole body, or -1. */
    public long length() {
      String text = header(status == 206 ? "content-range" : "content-length");
      return Digits.parse(text, text.indexOf('/') + 1, text.length());
    }

    public boolean hasContent() {
      return status == 200 || status == 206;
    }

    /** Whether it has content that any client may be given. */
    public boolean isPublic() {
      String control = header("cache-control").toLowerCase(Locale.ROOT);
      return hasContent() && !control.contains("private") && !control.contains("no-store");
    }

    /** The ETag, or "" if it is weak or missing. */
    public String strongEtag() {
      return header("etag").startsWith("W/") ? "" : header("etag");
    }

    /** Whether Squid's own access rules stopped the request. */
    public boolean wasDenied() {
      return header("x-squid-error").contains("ACCESS_DENIED");
    }
  }

  /** A header line, or "" for an empty value or one that could start another line. */
  static String header(String name, String value) {
    boolean plain = !value.isEmpty() && value.chars().allMatch(c -> c >= ' ' && c <= 0xFF);
    return plain ? name + ": " + value + "\r\n" : "";
  }

  Answer send(Request request) throws IOException;

  default Answer head(Source source, String url, String headers) throws IOException {
    return send(new Request("HEAD", source, url, headers, 0));
  }

  default Answer get(Source source, String url, String headers, long maxBytes) throws IOException {
    return send(new Request("GET", source, url, headers, maxBytes));
  }

  /** An origin that knows no ranges answers 200, with the body's start. */
  default Answer range(Source source, String url, String headers, long start, int bytes)
      throws IOException {
    return get(
        source,
        url,
        headers + header("Range", "bytes=" + start + "-" + (start + bytes - 1)),
        bytes);
  }
}
