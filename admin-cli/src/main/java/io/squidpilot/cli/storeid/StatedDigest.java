package io.squidpilot.cli.storeid;

import io.squidpilot.service.internal.squid.Checks.Answer;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the SHA-256 that an origin states for a whole file. */
final class StatedDigest {
  private static final Pattern HEX =
      Pattern.compile("(?i)sha256(?::|%3A|/|/\\p{XDigit}{2}/)(\\p{XDigit}{64})(?:/data)?$");
  private static final Pattern BASE64 = Pattern.compile("(?i)sha-256=:?([a-z0-9+/]{43}=)");

  private StatedDigest() {}

  /** In hex, or "" if neither the headers nor the path has one. */
  static String of(String url, Answer answer) {
    Matcher base64 = BASE64.matcher(answer.header("repr-digest") + " " + answer.header("digest"));
    if (base64.find()) {
      return HexFormat.of().formatHex(Base64.getDecoder().decode(base64.group(1)));
    }
    for (String text :
        new String[] {
          "sha256:" + answer.header("x-checksum-sha256"),
          answer.header("docker-content-digest"),
          url.split("\\?", 2)[0]
        }) {
      Matcher hex = HEX.matcher(text);
      if (hex.find()) {
        return hex.group(1).toLowerCase(Locale.ROOT);
      }
    }
    return "";
  }
}
