package io.squidpilot.service.internal.icap;

import io.netty.handler.codec.CorruptedFrameException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.service.internal.squid.Digits;
import java.util.Locale;

/**
 * The sections that an Encapsulated header announces (RFC 3507, section 4.4.1).
 *
 * @param requestBytes the length of the HTTP request head
 * @param responseBytes the length of the HTTP response head that follows it
 */
record Encapsulation(int requestBytes, int responseBytes, boolean hasBody) {
  private static final int ABSENT = -1;
  private static final int MAX_DIGITS = 9;

  static Encapsulation parse(String header) {
    String sections = header.toLowerCase(Locale.ROOT);
    int request = offsetAfter("req-hdr=", sections);
    int body = offsetAfter("-body=", sections);
    int named = offsetAfter("res-hdr=", sections);
    int response = named == ABSENT ? body : named;
    if (body == ABSENT || request > 0 || response > body || (response > 0 && request == ABSENT)) {
      throw corrupt(header);
    }
    return new Encapsulation(response, body - response, !sections.contains("null-body"));
  }

  private static int offsetAfter(String name, String sections) {
    int at = sections.indexOf(name);
    if (at < 0) {
      return ABSENT;
    }
    int start = at + name.length();
    int comma = sections.indexOf(',', start);
    String digits = sections.substring(start, comma < 0 ? sections.length() : comma).strip();
    long offset = Digits.parse(digits, 0, digits.length());
    if (offset < 0 || digits.length() > MAX_DIGITS) {
      throw corrupt(sections);
    }
    return (int) offset;
  }

  private static CorruptedFrameException corrupt(String header) {
    return new CorruptedFrameException("bad Encapsulated header " + Printable.quote(header));
  }

  int headBytes() {
    return requestBytes + responseBytes;
  }
}
