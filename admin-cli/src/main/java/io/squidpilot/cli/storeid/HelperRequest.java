package io.squidpilot.cli.storeid;

import io.squidpilot.service.internal.squid.Checks;
import io.squidpilot.service.internal.squid.Digits;
import io.squidpilot.service.internal.squid.Percent;
import io.squidpilot.service.internal.squid.SquidRequests;
import org.jspecify.annotations.Nullable;

/**
 * One line from Squid, without its channel.
 *
 * @param process the number of Squid's worker
 * @param anonymous whether the request has neither Authorization nor Cookie
 * @param identity the header lines by which an origin may tell this client from others
 * @param key the name of a variant to purge, still encoded
 * @param theirExtras what the operator's own helper expects after the URL
 */
public record HelperRequest(
    String url,
    String method,
    long process,
    boolean anonymous,
    String encoding,
    String identity,
    String key,
    String theirExtras) {
  private static final int FIELDS = 11;

  /**
   * The value of store_id_extras that makes these lines. Headers are cut short, since Squid fails a
   * request whose extras take over 1 KB beyond the longest URL.
   */
  public static String format(String separator, String theirExtras) {
    return String.join(
            " ",
            separator,
            "%>rm",
            "${process_number}",
            "%#.1{Authorization}>h",
            "%#.1{Cookie}>h",
            "%#.100{Accept-Encoding}>ha",
            "%#.300{User-Agent}>ha",
            "%#.300{Referer}>ha",
            "%{" + SquidRequests.KEY_HEADER + "}>h",
            theirExtras)
        .strip();
  }

  static @Nullable HelperRequest parse(String line, String separator) {
    String[] fields = line.split(" ", FIELDS);
    if (fields.length < FIELDS - 1 || !fields[1].equals(separator)) {
      return null;
    }
    return new HelperRequest(
        fields[0],
        fields[2],
        Digits.parse(fields[3], 0, fields[3].length()),
        valueOf(fields[4]).isEmpty() && valueOf(fields[5]).isEmpty(),
        Percent.decode(valueOf(fields[6])),
        Checks.header("User-Agent", Percent.decode(valueOf(fields[7])))
            + Checks.header("Referer", Percent.decode(valueOf(fields[8]))),
        valueOf(fields[9]),
        fields.length == FIELDS ? fields[10] : "");
  }

  private static String valueOf(String field) {
    return field.equals("-") ? "" : field;
  }
}
