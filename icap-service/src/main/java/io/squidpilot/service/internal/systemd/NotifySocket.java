package io.squidpilot.service.internal.systemd;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.LastErrorException;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import io.squidpilot.engine.text.Printable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;

/** Sends datagrams to a Unix socket through the C library. The JDK has only Unix streams. */
final class NotifySocket implements Notifier {
  private static final short AF_UNIX = 1;
  private static final int SOCK_DGRAM = 2;
  private static final int MSG_DONTWAIT = 0x40;
  private static final int MAX_NAME_BYTES = 108;

  /** The calls that we need. */
  interface Libc extends Library {
    int socket(int domain, int type, int protocol) throws LastErrorException;

    NativeLong sendto(
        int socket, byte[] data, NativeLong length, int flags, byte[] address, int addressLength)
        throws LastErrorException;

    int close(int socket);
  }

  private final Libc libc = Native.load("c", Libc.class);
  private final String name;

  /**
   * Throws a {@link LinkageError} where JNA cannot load.
   *
   * @param name a path, or an abstract name after an {@code @}
   */
  NotifySocket(String name) {
    this.name = name;
  }

  @Override
  public void send(List<String> assignments) throws IOException {
    byte[] data = String.join("\n", assignments).getBytes(UTF_8);
    byte[] address = address();
    try {
      int socket = libc.socket(AF_UNIX, SOCK_DGRAM, 0);
      try {
        libc.sendto(
            socket, data, new NativeLong(data.length), MSG_DONTWAIT, address, address.length);
      } finally {
        libc.close(socket);
      }
    } catch (LastErrorException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /** A sockaddr_un of the exact length, since every byte of an abstract name counts. */
  private byte[] address() throws IOException {
    byte[] path = name.replaceFirst("^@", "\0").getBytes(UTF_8);
    if (!name.matches("[/@].+") || path.length > MAX_NAME_BYTES) {
      throw new IOException(Printable.quote(name) + " is no address of a Unix socket");
    }
    return ByteBuffer.allocate(Short.BYTES + path.length)
        .order(ByteOrder.nativeOrder())
        .putShort(AF_UNIX)
        .put(path)
        .array();
  }
}
