package io.squidpilot.engine.log;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.squidpilot.engine.url.Urls;

/** Puts a URL together from the parts that a format logs, as Squid would have spelt it. */
final class JoinedUrl {
  private static final byte[] HTTP = "http".getBytes(ISO_8859_1);
  private static final byte[] SLASHES = "://".getBytes(ISO_8859_1);

  /** One byte more than a URL may have, so that a longer one is refused and not cut. */
  private final byte[] bytes = new byte[Urls.MAX_LENGTH + 1];

  private int length;

  void clear() {
    length = 0;
  }

  /** An empty range stands for http. */
  void addScheme(byte[] line, int from, int to) {
    if (from == to) {
      add(HTTP, 0, HTTP.length);
    } else {
      add(line, from, to);
    }
    add(SLASHES, 0, SLASHES.length);
  }

  /** Adds the port too, unless it is 0, the scheme's own, or part of the host already. */
  void addHost(byte[] line, int from, int to, long port) {
    int usual = Bytes.startsWith(bytes, 0, length, "https:") ? 443 : length == 0 ? 0 : 80;
    add(line, from, to);
    if (port > 0
        && port != usual
        && (Bytes.find(line, from, to, ':') == to || line[to - 1] == ']')) {
      byte[] digits = (":" + port).getBytes(ISO_8859_1);
      add(digits, 0, digits.length);
    }
  }

  void add(byte[] line, int from, int to) {
    int count = Math.min(to - from, bytes.length - length);
    System.arraycopy(line, from, bytes, length, count);
    length += count;
  }

  /** Returns whether the parts make a URL. A request that Squid could not parse has none. */
  boolean copyTo(LogRow row) {
    if (length == 0) {
      bytes[length++] = '-';
    }
    return row.copyUrl(bytes, length);
  }
}
