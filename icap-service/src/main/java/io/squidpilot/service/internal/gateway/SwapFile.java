package io.squidpilot.service.internal.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.squidpilot.service.internal.squid.CacheDir;
import io.squidpilot.service.internal.squid.ObjectName;
import io.squidpilot.service.internal.squid.StoreLogLine;
import io.squidpilot.service.internal.squid.VaryMarks;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The header of a file in a ufs, aufs or diskd cache_dir: the only place where Squid keeps the URL
 * of an object that is not in memory.
 *
 * @param bodyStart where the body begins in the file, or -1 if the headers are too long to tell
 */
public record SwapFile(long key, ObjectName name, int bodyStart) {
  private static final int USUAL_BYTES = 4096;
  private static final int MAX_HEADER_BYTES = 64 * 1024;
  private static final int MAGIC = 3;
  private static final int PREFIX_BYTES = 5;
  private static final int KEY = 3;
  private static final int URL = 4;
  private static final int VARY_MARK = 8;
  private static final Pattern CONTENT_TYPE = replyHeader("Content-Type");
  private static final Pattern VARY = replyHeader("Vary");

  /** Where an object's file lies. */
  public static Path locate(CacheDir dir, int fileno) {
    int second = Math.max(1, dir.secondLevel());
    int first = fileno / second / second % Math.max(1, dir.firstLevel());
    return Path.of(dir.path(), "%02X/%02X/%08X".formatted(first, fileno / second % second, fileno));
  }

  /** Reads a header, or returns null if it is half written or damaged. */
  public static @Nullable SwapFile read(InputStream in) throws IOException {
    byte[] start = in.readNBytes(USUAL_BYTES);
    if (start.length < PREFIX_BYTES || start[0] != MAGIC) {
      return null;
    }
    int length = littleEndian(start).getInt(1);
    if (length < PREFIX_BYTES || length > MAX_HEADER_BYTES) {
      return null;
    }
    byte[] bytes = start;
    if (length > USUAL_BYTES / 2) {
      bytes = Arrays.copyOf(start, length + USUAL_BYTES);
      bytes =
          Arrays.copyOf(
              bytes,
              start.length + in.readNBytes(bytes, start.length, bytes.length - start.length));
    }
    return bytes.length < length ? null : parse(bytes, length);
  }

  private static @Nullable SwapFile parse(byte[] bytes, int headerLength) {
    ByteBuffer fields = littleEndian(bytes).limit(headerLength).position(PREFIX_BYTES);
    long key = 0;
    String url = "";
    String mark = "";
    while (fields.remaining() >= PREFIX_BYTES) {
      int type = fields.get();
      int length = fields.getInt();
      int offset = fields.position();
      if (length < 0 || length > fields.remaining()) {
        return null;
      }
      if (type == KEY && length == 16) {
        key = Long.reverseBytes(fields.getLong(offset));
      } else if (type == URL) {
        url = new String(bytes, offset, length, ISO_8859_1).replace("\0", "");
      } else if (type == VARY_MARK) {
        mark = new String(bytes, offset, length, ISO_8859_1).replace('\n', ' ');
      }
      fields.position(offset + length);
    }
    String reply = new String(bytes, headerLength, bytes.length - headerLength, ISO_8859_1);
    int end = reply.indexOf("\r\n\r\n");
    String head = end < 0 ? reply : reply.substring(0, end);
    String type = find(CONTENT_TYPE, head);
    if (type.equals(StoreLogLine.MARKER_TYPE)) {
      mark = VaryMarks.of(find(VARY, head), header -> null);
    }
    int bodyStart = end < 0 ? -1 : headerLength + end + "\r\n\r\n".length();
    return url.isEmpty() ? null : new SwapFile(key, new ObjectName(url, mark, type), bodyStart);
  }

  private static String find(Pattern header, String head) {
    Matcher value = header.matcher(head);
    return value.find() ? value.group(1) : "";
  }

  private static Pattern replyHeader(String name) {
    return Pattern.compile("\n" + name + ": *([^\r\n]*)", Pattern.CASE_INSENSITIVE);
  }

  private static ByteBuffer littleEndian(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
