package io.squidpilot.cli.study;

import static java.util.stream.Collectors.joining;

import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.trace.Agreement;
import io.squidpilot.engine.trace.Rules;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Says where a replay cannot be trusted, why, and what would settle it. */
final class Doubts {
  private static final int MAX_CAUSES = 3;

  /** A cause is named if it is at least this share of the largest. */
  private static final double MIN_SHARE_OF_LARGEST = 0.2;

  private Doubts() {}

  /** What the log's result tags say against the replay. */
  static List<String> on(@Nullable Agreement agreement, Rules rules) {
    List<String> doubts = new ArrayList<>();
    if (agreement == null) {
      return doubts;
    }
    // A paper's rules are chosen for public logs, whose tags are made up.
    boolean tagsCount = rules == Rules.AUTO || agreement.logged().larger() > 0;
    if (tagsCount && agreement.disagrees()) {
      doubts.add(disagreement(agreement, rules));
    }
    if (agreement.isNotable(Agreement.Cause.SIZE_UNKNOWN)) {
      agreement.causes().stream()
          .filter(difference -> difference.cause() == Agreement.Cause.SIZE_UNKNOWN)
          .forEach(difference -> doubts.add(explain(difference, rules)));
    }
    return doubts;
  }

  /** Why a size cannot be judged that the log's objects fill only so many times, below one. */
  static String unfilled(double fills, Duration span) {
    // New objects arrive ever more slowly, so this is a lower bound.
    double factor = Math.ceil(2 / Math.max(fills, 1e-6));
    boolean timed = span.toSeconds() > 0 && span.toDays() * factor < 3650;
    return "this log fills only %s of it, so nothing is evicted. A log that fills it twice would settle it: at least %s times as long%s."
        .formatted(
            Units.percent(100 * fills),
            Units.count((long) factor),
            timed ? ", or " + roughly(span.multipliedBy((long) factor)) : "");
  }

  static String roughly(Duration span) {
    if (span.toDays() >= 2) {
      return Units.count(span.toDays(), "day");
    }
    return span.toHours() >= 2
        ? Units.count(span.toHours(), "hour")
        : Units.count(Math.max(1, span.toMinutes()), "minute");
  }

  private static String disagreement(Agreement agreement, Rules rules) {
    List<Agreement.Difference> causes =
        agreement.causes().stream()
            .filter(one -> one.cause() != Agreement.Cause.SIZE_UNKNOWN)
            .toList();
    return "The simulation disagrees with the log. Squid logged hits for %s, and a replay with unlimited room gets %s. "
            .formatted(shares(agreement.logged()), shares(agreement.unlimited()))
        + causes.stream()
            .filter(
                one ->
                    one.share().larger() >= MIN_SHARE_OF_LARGEST * causes.get(0).share().larger())
            .limit(MAX_CAUSES)
            .map(difference -> explain(difference, rules))
            .collect(joining(" "));
  }

  private static String explain(Agreement.Difference difference, Rules rules) {
    String text =
        switch (difference.cause()) {
          case NOT_SEEN_FETCHED ->
              "%s were hits on objects that the log never shows being fetched, so the simulated"
                  + " figures are too low. Likely the cache was already warm when the log began:"
                  + " add older logs. If a StoreID helper renames objects, log %%{store-id}note.";
          case RULES ->
              "%s were hits that these rules do not allow, or on objects stored before the log"
                  + " began. Try --rules auto.";
          case LEFT_OUT ->
              rules == Rules.AUTO
                  ? "%s were aborted misses, which the replay leaves out."
                  : "%s are left out by these rules. Try --rules auto.";
          case NO_HITS ->
              "Since Squid logged no hit at all, likely caching is off or the origins forbid it,"
                  + " which the simulation cannot see. Or the log's tags are not Squid's.";
          case SIMULTANEOUS ->
              "%s missed while Squid was still fetching the same object. They become hits only with"
                  + " collapsed_forwarding.";
          case TOO_LARGE ->
              "%s missed on objects larger than any that had a hit. Likely they are over"
                  + " maximum_object_size: raise it, or simulate it with --max-object-size.";
          case NOT_STORED ->
              "%s missed again within a minute, on objects that never had a hit. Likely the replies"
                  + " are private, no-store or denied by squid.conf, or clients force reloads. No"
                  + " disk cures that, so the simulated figures are too high; --except leaves such"
                  + " URLs out.";
          case EVICTED_OR_EXPIRED ->
              "%s missed on objects that Squid had fetched before. More disk wins those that were"
                  + " evicted, but not those that had expired, were reloaded, vary or may not be"
                  + " stored, and a log cannot tell which. If lru at your present size is above the"
                  + " logged figure, all simulated figures are too high by about as much.";
          case SIZE_UNKNOWN ->
              "%s are for objects that the log shows only in parts. Each counts with the size of"
                  + " its largest part, so they need more disk than simulated. Log"
                  + " %%{Content-Range}<h to settle it.";
        };
    return text.formatted(shares(difference.share()));
  }

  private static String shares(Agreement.Share share) {
    return "%s of requests and %s of bytes"
        .formatted(Units.percent(share.requestPercent()), Units.percent(share.bytePercent()));
  }
}
