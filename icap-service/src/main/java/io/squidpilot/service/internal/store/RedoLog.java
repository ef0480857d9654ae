package io.squidpilot.service.internal.store;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A file that holds the writes of the latest commit: {@code int length, int checksum, bytes}. Each
 * commit overwrites the one before, which by then has reached its own file.
 */
final class RedoLog {
  private static final int HEADER_BYTES = 2 * Integer.BYTES;

  private final Path path;
  private final FileChannel file;

  RedoLog(Path path) throws IOException {
    this.path = path;
    this.file = FileChannel.open(path, CREATE, READ, WRITE);
    try (FileChannel directory = FileChannel.open(requireNonNull(path.getParent()))) {
      directory.force(true);
    }
  }

  /** Returns once the bytes are on disk. */
  void write(ByteBuffer bytes) throws IOException {
    ByteBuffer[] parts = {
      ByteBuffer.allocate(HEADER_BYTES)
          .putInt(bytes.remaining())
          .putInt(Checksums.of(bytes))
          .flip(),
      bytes.duplicate()
    };
    file.position(0);
    while (parts[1].hasRemaining()) {
      file.write(parts);
    }
    file.force(false);
  }

  /** What was last written, or nothing if that was cut short. */
  ByteBuffer read() throws IOException {
    ByteBuffer all = ByteBuffer.wrap(Files.readAllBytes(path));
    int length = all.remaining() < HEADER_BYTES ? -1 : all.getInt();
    if (length < 0 || length > all.capacity() - HEADER_BYTES) {
      return ByteBuffer.allocate(0);
    }
    ByteBuffer bytes = all.slice(HEADER_BYTES, length);
    return Checksums.of(bytes) == all.getInt() ? bytes : ByteBuffer.allocate(0);
  }

  void close(boolean keep) throws IOException {
    file.close();
    if (!keep) {
      Files.deleteIfExists(path);
    }
  }
}
