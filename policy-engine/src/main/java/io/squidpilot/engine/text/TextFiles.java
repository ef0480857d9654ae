package io.squidpilot.engine.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import org.apache.commons.io.input.ReaderInputStream;

/** Opens text however it was saved: with a byte order mark, or as UTF-16 with or without one. */
public final class TextFiles {
  private static final int SNIFFED_BYTES = 4;

  private TextFiles() {}

  /** Reads a small file whole, as UTF-8 or UTF-16, with LF line ends. */
  public static String read(Path file, long maxBytes) {
    try (InputStream in = asUtf8(Files.newInputStream(file))) {
      byte[] bytes = in.readNBytes(Math.toIntExact(maxBytes + 1));
      if (bytes.length > maxBytes) {
        throw new BadInputException(
            "%s is larger than the limit of %s. Check that it is the right file."
                .formatted(file, Units.bytes(maxBytes)));
      }
      return new String(bytes, UTF_8).replace("\r\n", "\n").replace('\r', '\n');
    } catch (IOException e) {
      throw BadInputException.cannot("read", file, e);
    }
  }

  /** Drops a byte order mark and converts UTF-16. Any other bytes pass unchanged. */
  public static InputStream asUtf8(InputStream source) throws IOException {
    PushbackInputStream in = new PushbackInputStream(source, SNIFFED_BYTES);
    byte[] head = in.readNBytes(SNIFFED_BYTES);
    String hex = HexFormat.of().formatHex(head);
    int mark = hex.startsWith("efbbbf") ? 3 : hex.matches("(fffe|feff).*") ? 2 : 0;
    in.unread(head, mark, head.length - mark);
    if (hex.matches("fffe.*|((?!00)..00){2}")) {
      return convert(in, UTF_16LE);
    }
    return hex.matches("feff.*|(00(?!00)..){2}") ? convert(in, UTF_16BE) : in;
  }

  private static InputStream convert(InputStream in, Charset charset) throws IOException {
    return ReaderInputStream.builder()
        .setReader(new InputStreamReader(in, charset))
        .setCharset(UTF_8)
        .get();
  }
}
