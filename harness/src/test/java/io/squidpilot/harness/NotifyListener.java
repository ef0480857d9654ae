package io.squidpilot.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.LastErrorException;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;

/** A Unix datagram socket like the one on which systemd hears from its services. */
final class NotifyListener implements AutoCloseable {
  private static final short AF_UNIX = 1;
  private static final int SOCK_DGRAM = 2;
  private static final int MSG_DONTWAIT = 0x40;

  interface Libc extends Library {
    int socket(int domain, int type, int protocol) throws LastErrorException;

    int bind(int socket, byte[] address, int length) throws LastErrorException;

    NativeLong recv(int socket, byte[] buffer, NativeLong length, int flags);

    int close(int socket);
  }

  private final Libc libc = Native.load("c", Libc.class);
  private final int socket = libc.socket(AF_UNIX, SOCK_DGRAM, 0);

  NotifyListener(String name) {
    byte[] path = name.replaceFirst("^@", "\0").getBytes(UTF_8);
    byte[] address =
        ByteBuffer.allocate(2 + path.length)
            .order(ByteOrder.nativeOrder())
            .putShort(AF_UNIX)
            .put(path)
            .array();
    libc.bind(socket, address, address.length);
  }

  /** The next message, or "" if none is waiting. */
  String poll() {
    byte[] buffer = new byte[4096];
    return new String(
        buffer,
        0,
        Math.max(
            0, libc.recv(socket, buffer, new NativeLong(buffer.length), MSG_DONTWAIT).intValue()),
        UTF_8);
  }

  /** Skips messages until one has this text, and returns it. */
  String await(String text) {
    return Scenarios.waiting()
        .alias(text)
        .pollInterval(Duration.ofMillis(5))
        .until(this::poll, message -> message.contains(text));
  }

  @Override
  public void close() {
    libc.close(socket);
  }
}
