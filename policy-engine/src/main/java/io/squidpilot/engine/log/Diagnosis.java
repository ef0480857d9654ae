package io.squidpilot.engine.log;

import io.squidpilot.engine.text.Printable;
import java.io.EOFException;
import java.io.IOException;

/** Says what a file without a readable line seems to be. */
final class Diagnosis {
  private Diagnosis() {}

  static String of(ChunkReader reader) {
    if (reader.damage != null) {
      return "it is damaged (%s). Restore it, or leave it out.".formatted(causeOf(reader.damage));
    }
    if (reader.isEmpty()) {
      return "it is empty. Name a log that has requests in it.";
    }
    String line = reader.example;
    if (line.startsWith("PK\3\4") || line.startsWith("7z\u00bc\u00af")) {
      return "it looks like an archive. Unpack it first.";
    }
    if (line.startsWith("LPKSHHRH")) {
      return "it looks like a systemd journal. Pipe journalctl --file into squidpilot and name -.";
    }
    if (line.chars().anyMatch(c -> c < '\t' || (c > '\r' && c < ' '))) {
      return "it looks like binary data. Name an access log, plain or in gzip, xz, zstd or bzip2.";
    }
    if (line.matches("\\d{4}/\\d\\d/\\d\\d \\d\\d:\\d\\d:\\d\\d.*\\|.*")) {
      return "it looks like Squid's cache.log. Name access.log instead.";
    }
    if (line.matches(" *[\\d.]+ +(SWAPOUT|SWAPIN|RELEASE|CREATE|SO_FAIL) .*")) {
      return "it looks like Squid's store.log. Name access.log instead.";
    }
    String looks = line.startsWith("{") ? "JSON" : line.matches("<\\D.*") ? "HTML or XML" : "text";
    return ("it looks like %s in another format, starting %s. If it is an access log, name"
            + " squid.conf with --squid-conf, or pass the codes of its logformat line with"
            + " --logformat.")
        .formatted(looks, Printable.quote(line));
  }

  static String causeOf(IOException damage) {
    return damage instanceof EOFException || damage.getMessage() == null
        ? "it ends too early"
        : Printable.escape(damage.getMessage());
  }
}
