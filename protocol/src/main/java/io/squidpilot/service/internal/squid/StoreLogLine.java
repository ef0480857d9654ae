package io.squidpilot.service.internal.squid;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.StringTokenizer;
import org.jspecify.annotations.Nullable;

/**
 * One line of the store log.
 *
 * @param dir the index of the cache_dir, or -1 for an object that is not on disk
 * @param key the first 64 bits of the store key. A release may carry a private key instead.
 * @param keySum the sum of the key's two halves, from which a rock store takes the object's place
 * @param bodyBytes the body's length, or -1
 * @param url cut after its question mark unless the operator turned that off; "?" if unknown
 */
public record StoreLogLine(
    Action action,
    int dir,
    int fileno,
    long key,
    long keySum,
    ReplyDates dates,
    String contentType,
    long bodyBytes,
    boolean head,
    String url) {

  /** What happened to the object. */
  public enum Action {
    /** It is completely on disk. */
    SWAPOUT,
    /** It is gone, for no stated reason. */
    RELEASE,
    /** No cache_dir took it. */
    SO_FAIL
  }

  /** The type of the object that stands at a URL's own key when its reply has a Vary header. */
  public static final String MARKER_TYPE = "x-squid-internal/vary";

  private static final int FIELDS = 13;

  public boolean isMarker() {
    return contentType.equals(MARKER_TYPE);
  }

  /** Whether the entry was in use. Its key is then a small counter, with the low byte first. */
  public boolean hasPrivateKey() {
    return (key & 0xFF_FFFF) == 0;
  }

  /** Parses a line, or returns null if it is not of the store log. */
  public static @Nullable StoreLogLine parse(String line) {
    List<String> fields = new ArrayList<>(FIELDS);
    for (var tokens = new StringTokenizer(line, " \r\n"); tokens.hasMoreTokens(); ) {
      fields.add(tokens.nextToken());
    }
    int count = fields.size();
    if (count < FIELDS || fields.get(4).length() != 32) {
      return null;
    }
    // The content type may hold spaces, so the last three fields are found from the right.
    String lengths = fields.get(count - 3);
    try {
      long key = HexFormat.fromHexDigitsToLong(fields.get(4), 0, 16);
      long rest = HexFormat.fromHexDigitsToLong(fields.get(4), 16, 32);
      return new StoreLogLine(
          Action.valueOf(fields.get(1)),
          Integer.parseInt(fields.get(2)),
          HexFormat.fromHexDigits(fields.get(3)),
          key,
          Long.reverseBytes(key) + Long.reverseBytes(rest),
          new ReplyDates(seconds(fields.get(6)), seconds(fields.get(7)), seconds(fields.get(8))),
          fields.get(9).equals("unknown") ? "" : fields.get(9),
          Digits.parse(lengths, lengths.indexOf('/') + 1, lengths.length()),
          fields.get(count - 2).equals("HEAD"),
          fields.get(count - 1));
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  private static long seconds(String field) {
    return Digits.parse(field, 0, field.length());
  }
}
