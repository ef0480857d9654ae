package io.squidpilot.service.internal.systemd;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/**
 * Notifies through systemd-notify where JNA cannot load. Unheard, systemd would end the service.
 */
final class NotifyCommand implements Notifier {
  private static final int PATIENCE_SECONDS = 10;

  @Override
  public void send(List<String> assignments) throws IOException {
    List<String> command =
        Stream.concat(Stream.of("systemd-notify"), assignments.stream()).toList();
    Process process = new ProcessBuilder(command).inheritIO().start();
    Process ended = process.onExit().completeOnTimeout(process, PATIENCE_SECONDS, SECONDS).join();
    if (ended.isAlive() || ended.exitValue() != 0) {
      process.destroyForcibly();
      throw new IOException("systemd-notify failed");
    }
  }
}
