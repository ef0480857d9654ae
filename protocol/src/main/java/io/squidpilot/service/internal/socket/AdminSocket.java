package io.squidpilot.service.internal.socket;

import java.nio.file.Path;

/** What both ends of the admin socket must agree on. {@code Operation} describes the framing. */
public final class AdminSocket {
  public static final int MAX_CALL_BYTES = 16 << 20;
  public static final char ROW = '=';
  public static final char REFUSAL = '!';
  public static final char END = '.';

  private AdminSocket() {}

  /** The socket of the service that uses a state directory. */
  public static Path in(Path stateDir) {
    return stateDir.resolve("admin.sock");
  }
}
