package io.squidpilot.service.internal.squid;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.squidpilot.engine.url.Urls;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;

/**
 * Sends checks to a real Squid. All of its calls together end by one deadline. It speaks HTTP/1.0,
 * so no reply is chunked.
 */
public final class CheckClient implements Checks {
  private static final int MAX_HEAD_BYTES = 128 << 10;

  private final InetSocketAddress proxy;
  private final long deadline;

  public CheckClient(InetSocketAddress proxy, Duration allowed) {
    this.proxy = proxy;
    this.deadline = System.nanoTime() + allowed.toNanos();
  }

  /** 128 bits of a SHA-256, in hex. */
  public static String hash(String... parts) {
    byte[] digest = sha256().digest(String.join("\n", parts).getBytes(ISO_8859_1));
    return HexFormat.of().formatHex(digest, 0, 16);
  }

  private static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError(e);
    }
  }

  @Override
  public Answer send(Request request) throws IOException {
    String url = request.url();
    if (!url.startsWith("http") || !url.chars().allMatch(c -> c > ' ' && c <= 0xFF)) {
      throw new IOException("the URL does not fit a request line");
    }
    String head =
        String.join(" ", request.method(), url, "HTTP/1.0\r\n")
            + Checks.header("Host", Urls.authority(url))
            + Checks.header(AccessLogLine.PREFETCH_HEADER, request.source().marker())
            + (request.source() == Source.CACHE
                ? "Cache-Control: only-if-cached, max-stale\r\n"
                : "")
            + request.headers()
            + "\r\n";
    try (Socket socket = new Socket(Proxy.NO_PROXY)) {
      socket.connect(proxy, millisLeft());
      socket.getOutputStream().write(head.getBytes(ISO_8859_1));
      return read(socket, request.maxBytes());
    }
  }

  private Answer read(Socket socket, long maxBytes) throws IOException {
    InputStream in = new BufferedInputStream(socket.getInputStream());
    String[] lines = readHead(socket, in).split("\r\n", -1);
    int status = lines[0].length() < 12 ? -1 : (int) Digits.parse(lines[0], 9, 12);
    Map<String, String> headers = new HashMap<>();
    for (String line : lines) {
      int colon = line.indexOf(':');
      if (colon > 0) {
        String name = line.substring(0, colon).toLowerCase(Locale.ROOT);
        headers.merge(name, line.substring(colon + 1).strip(), (a, b) -> a + ", " + b);
      }
    }
    String stated = headers.getOrDefault("content-length", "");
    long length = Digits.parse(stated, 0, stated.length());
    long wanted = status / 100 != 2 ? 0 : length < 0 ? maxBytes : Math.min(length, maxBytes);
    MessageDigest digest = sha256();
    byte[] buffer = new byte[(int) Math.min(wanted, 64 << 10)];
    long read = 0;
    while (read < wanted) {
      socket.setSoTimeout(millisLeft());
      int count = in.read(buffer, 0, (int) Math.min(buffer.length, wanted - read));
      if (count < 0 && length >= 0) {
        throw new EOFException("the body was cut off");
      } else if (count < 0) {
        break;
      }
      digest.update(buffer, 0, count);
      read += count;
    }
    return new Answer(status, headers, read, HexFormat.of().formatHex(digest.digest()));
  }

  private String readHead(Socket socket, InputStream in) throws IOException {
    StringBuilder head = new StringBuilder();
    socket.setSoTimeout(millisLeft());
    while (head.indexOf("\r\n\r\n", Math.max(0, head.length() - 4)) < 0) {
      int next = in.read();
      if (next < 0 || head.length() > MAX_HEAD_BYTES) {
        throw new EOFException("the answer is not HTTP");
      }
      head.append((char) next);
    }
    return head.toString();
  }

  private int millisLeft() throws SocketTimeoutException {
    long left = Duration.ofNanos(deadline - System.nanoTime()).toMillis();
    if (left <= 0) {
      throw new SocketTimeoutException("the time is up");
    }
    return (int) left;
  }
}
