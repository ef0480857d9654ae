package io.squidpilot.engine.trace;

import io.squidpilot.engine.log.LogRow;
import io.squidpilot.engine.log.Outcome;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.trace.Agreement.Cause;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Holds each result tag against what a cache with unlimited room does with the same request. */
final class LogCheck {
  /** Squid's smallest default limit, maximum_object_size_in_memory, is 2 to this power. */
  private static final int SMALLEST_LIMIT_BITS = 19;

  private static final int HEADER_BYTES = 1024;
  private static final long SOON_MILLIS = 60_000;

  private static final class Total {
    long requests;
    long bytes;

    void add(long moreRequests, long moreBytes) {
      requests += moreRequests;
      bytes += moreBytes;
    }

    Agreement.Share of(Total whole) {
      return new Agreement.Share(
          Units.roundedPercentOf(requests, whole.requests),
          Units.roundedPercentOf(bytes, whole.bytes));
    }
  }

  private final Total tagged = new Total();
  private final Total loggedHits = new Total();
  private final Total replayed = new Total();
  private final Total replayedHits = new Total();
  private final Total leftOut = new Total();
  private final Total unseen = new Total();
  private final Total simultaneous = new Total();
  private final Total unsized = new Total();

  /** Squid's misses on known objects, by the bits of their size. */
  private final Total[] missedSoon = totals();

  private final Total[] missedLater = totals();
  private final Rules rules;
  private long largestHit;

  LogCheck(Rules rules) {
    this.rules = rules;
  }

  /** Counts a row that the replay leaves out. */
  void leaveOut(LogRow row) {
    if (countLogged(row)) {
      leftOut.add(1, row.size());
    }
  }

  /** Takes back {@link #leaveOut} for a miss. */
  void restore(long bytes) {
    leftOut.add(-1, -bytes);
    replayed.add(1, bytes);
  }

  /** Counts a row that even unlimited room does not make a hit. */
  void miss(LogRow row, Event event) {
    if (countLogged(row)) {
      replayed.add(1, event.bytes);
      unseen.add(row.isHit() ? 1 : 0, row.isHit() ? event.bytes : 0);
    }
  }

  /** Counts a row that unlimited room makes a hit, so long after the object's previous one. */
  void hit(LogRow row, Event event, long size, long gapMillis, boolean everHit) {
    if (!countLogged(row)) {
      return;
    }
    replayed.add(1, event.bytes);
    replayedHits.add(1, event.bytes);
    if (row.isHit()) {
      largestHit = Math.max(largestHit, size);
    } else if (gapMillis < row.elapsedMillis()) {
      simultaneous.add(1, event.bytes);
    } else {
      (gapMillis < SOON_MILLIS && !everHit ? missedSoon : missedLater)
          [bitsOf(size)].add(1, event.bytes);
    }
  }

  void sizeUnknown(LogRow row) {
    unsized.add(1, row.size());
  }

  @Nullable Agreement result() {
    if (tagged.requests == 0) {
      return null;
    }
    Map<Cause, Total> causes = new EnumMap<>(Cause.class);
    Function<Cause, Total> total =
        cause ->
            causes.computeIfAbsent(
                loggedHits.requests == 0 && cause != Cause.LEFT_OUT ? Cause.NO_HITS : cause,
                unused -> new Total());
    // A collapsed hit can be logged just before the miss that it waited for.
    long swapped = Math.min(unseen.requests, simultaneous.requests);
    long swappedBytes = Math.min(unseen.bytes, simultaneous.bytes);
    total
        .apply(rules == Rules.AUTO ? Cause.NOT_SEEN_FETCHED : Cause.RULES)
        .add(unseen.requests - swapped, unseen.bytes - swappedBytes);
    total
        .apply(Cause.SIMULTANEOUS)
        .add(simultaneous.requests - swapped, simultaneous.bytes - swappedBytes);
    total.apply(Cause.LEFT_OUT).add(leftOut.requests, leftOut.bytes);
    total.apply(Cause.SIZE_UNKNOWN).add(unsized.requests, unsized.bytes);
    for (int bits = 0; bits < missedSoon.length; bits++) {
      boolean large = bits > Math.max(SMALLEST_LIMIT_BITS, bitsOf(largestHit));
      total
          .apply(large ? Cause.TOO_LARGE : Cause.NOT_STORED)
          .add(missedSoon[bits].requests, missedSoon[bits].bytes);
      total
          .apply(large ? Cause.TOO_LARGE : Cause.EVICTED_OR_EXPIRED)
          .add(missedLater[bits].requests, missedLater[bits].bytes);
    }
    return new Agreement(
        loggedHits.of(tagged),
        replayedHits.of(replayed),
        causes.entrySet().stream()
            .map(entry -> new Agreement.Difference(entry.getKey(), entry.getValue().of(tagged)))
            .filter(difference -> difference.share().larger() > 0)
            .sorted(Comparator.comparingDouble(difference -> -difference.share().larger()))
            .toList());
  }

  private boolean countLogged(LogRow row) {
    if (row.outcome() == Outcome.UNKNOWN || row.outcome() == Outcome.DENIED || row.isTunnel()) {
      return false;
    }
    tagged.add(1, row.size());
    if (row.isHit()) {
      loggedHits.add(1, row.size());
    }
    return true;
  }

  /** Limits are powers of two as a rule, and a logged size includes headers. */
  private static int bitsOf(long size) {
    return Long.SIZE - Long.numberOfLeadingZeros(Math.max(0, size - HEADER_BYTES));
  }

  private static Total[] totals() {
    return Stream.generate(Total::new).limit(Long.SIZE).toArray(Total[]::new);
  }
}
