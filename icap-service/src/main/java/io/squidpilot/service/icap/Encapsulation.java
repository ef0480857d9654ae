package io.squidpilot.service.icap;

import io.netty.handler.codec.CorruptedFrameException;
import io.squidpilot.engine.text.Printable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The sections that an Encapsulated header announces (RFC 3507, section 4.4.1).
 *
 * @param requestBytes the length of the HTTP request head
 * @param responseBytes the length of the HTTP response head that follows it
 */
record Encapsulation(int requestBytes, int responseBytes, boolean hasBody) {
  private static final Pattern SECTIONS =
      Pattern.compile(
          "(req-hdr=0 *, *)?(?:res-hdr=(\\d{1,9}) *, *)?(req|res|opt|null)-body=(\\d{1,9})",
          Pattern.CASE_INSENSITIVE);

  static Encapsulation parse(String header) {
    Matcher sections = SECTIONS.matcher(header);
    if (sections.matches()) {
      int body = Integer.parseInt(sections.group(4));
      int response = sections.group(2) == null ? body : Integer.parseInt(sections.group(2));
      if (response <= body && (response == 0 || sections.group(1) != null)) {
        return new Encapsulation(
            response, body - response, !sections.group(3).equalsIgnoreCase("null"));
      }
    }
    throw new CorruptedFrameException("bad Encapsulated header " + Printable.quote(header));
  }

  int headBytes() {
    return requestBytes + responseBytes;
  }
}
