package io.squidpilot.cli.storeid;

import io.squidpilot.service.internal.squid.Checks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The rules that a contradiction has ended. A file keeps each so for every later helper. */
final class Withdrawals {
  private static final long REMINDER_NANOS = Duration.ofMinutes(1).toNanos();

  private final String directory;

  /** When the service is next told of each, in case it was down. */
  private final Map<String, Long> reminders = new ConcurrentHashMap<>();

  Withdrawals(String directory) {
    this.directory = directory;
  }

  void add(String domain) {
    if (reminders.putIfAbsent(domain, System.nanoTime()) != null) {
      return;
    }
    System.err.println(
        "squidpilot-store-id: a contradiction has withdrawn a rule. See 'squidpilot tune'.");
    try {
      if (!directory.isEmpty()) {
        Files.write(markOf(domain), new byte[0]);
      }
    } catch (IOException e) {
      System.err.println("squidpilot-store-id: cannot note that in " + directory + ".");
    }
  }

  boolean has(String domain) {
    return reminders.containsKey(domain) || (!directory.isEmpty() && Files.exists(markOf(domain)));
  }

  /** Tells the service, which reads Squid's log, unless it has been told lately. */
  void announce(String domain, Checks squid) throws IOException {
    long now = System.nanoTime();
    if (now - reminders.getOrDefault(domain, now) >= 0) {
      reminders.put(domain, now + REMINDER_NANOS);
      squid.get(Checks.Source.CACHE, Checks.WITHDRAW + domain, "", 0);
    }
  }

  private Path markOf(String domain) {
    return Path.of(directory, Manifest.MARK + domain);
  }
}
