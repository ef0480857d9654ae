package io.squidpilot.harness.rig;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/** The start line and headers of a message. Header names are in lower case. */
public record HttpHead(String startLine, Map<String, String> headers) {
  /** Reads a head, or throws {@link EOFException} if the connection ends first. */
  public static HttpHead read(InputStream in) throws IOException {
    String start = readLine(in);
    Map<String, String> headers = new HashMap<>();
    for (String line = readLine(in); !line.isEmpty(); line = readLine(in)) {
      String[] parts = line.split(":", 2);
      headers.put(parts[0].toLowerCase(Locale.ROOT), parts[1].strip());
    }
    return new HttpHead(start, headers);
  }

  public static String readLine(InputStream in) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int b = in.read(); b != '\n'; b = in.read()) {
      if (b < 0) {
        throw new EOFException();
      }
      line.append((char) b);
    }
    return line.toString().stripTrailing();
  }

  /** A word of the start line. */
  public String word(int index) {
    return startLine.split(" ", 3)[index];
  }

  /** A header's value, or "". */
  public String header(String name) {
    return headers.getOrDefault(name, "");
  }
}
