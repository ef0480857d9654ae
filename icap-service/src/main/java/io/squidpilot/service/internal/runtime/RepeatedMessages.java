package io.squidpilot.service.internal.runtime;

import io.squidpilot.engine.text.Units;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.function.Consumer;

/** Lets each kind of message into the log once a minute, with the number of times that it came. */
final class RepeatedMessages {
  private static final long INTERVAL_MILLIS = 60_000;

  /** Further kinds share one entry, so that no flood can fill the memory or the journal. */
  private static final int MAX_KINDS = 64;

  private static final class Kind {
    long loggedAt;
    long heldBack;
    Consumer<String> latest = note -> {};
  }

  private final Map<String, Kind> kinds = new HashMap<>();
  private final InstantSource clock;

  RepeatedMessages(InstantSource clock) {
    this.clock = clock;
  }

  /** Calls {@code writer} now, later or never, with a note to append to its message. */
  void log(String name, Consumer<String> writer) {
    String key = kinds.size() < MAX_KINDS || kinds.containsKey(name) ? name : "";
    Kind kind = kinds.get(key);
    if (kind == null) {
      kind = new Kind();
      kind.loggedAt = clock.millis();
      kinds.put(key, kind);
      writer.accept("");
    } else {
      kind.heldBack++;
      kind.latest = writer;
    }
  }

  /** Logs the latest of each kind whose minute is over, and forgets the kinds that have ceased. */
  void flush() {
    long now = clock.millis();
    for (Iterator<Kind> all = kinds.values().iterator(); all.hasNext(); ) {
      Kind kind = all.next();
      if (Math.abs(now - kind.loggedAt) < INTERVAL_MILLIS) {
        continue;
      }
      if (kind.heldBack == 0) {
        all.remove();
      } else {
        kind.latest.accept(
            " (%s in the last minute)".formatted(Units.count(kind.heldBack, "time")));
        kind.heldBack = 0;
        kind.loggedAt = now;
      }
    }
  }
}
