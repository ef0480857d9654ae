package io.squidpilot.service.internal.store;

import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

final class Checksums {
  private Checksums() {}

  /** The CRC-32C of the remaining bytes, which stay remaining. */
  static int of(ByteBuffer bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes.duplicate());
    return (int) crc.getValue();
  }
}
