package io.squidpilot.engine.log;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * The meaning of a result tag. Squid builds one from words: the protocol, CF if the request was
 * collapsed, the result, and then IGNORED, TIMEDOUT and ABORTED as they apply.
 *
 * @param hit whether the body came from the cache, even if it was not sent to its end
 */
record Tag(Outcome outcome, boolean hit) {
  static final Tag ABSENT = new Tag(Outcome.UNKNOWN, false);
  static final Tag MISS = new Tag(Outcome.MISS, false);

  static Tag parse(String text) {
    // Some formats join the hierarchy code to the tag, and HIER_NONE must not count as NONE.
    String tag = text.toUpperCase(Locale.ROOT).split("[:/]", -1)[0];
    if (tag.isEmpty() || tag.equals("-")) {
      return ABSENT;
    }
    List<String> words = List.of(tag.split("_"));
    if (hasAny(words, "DENIED", "REDIRECT", "NONE", "UDP", "ICP", "HTCP", "ICAP")) {
      return new Tag(Outcome.DENIED, false);
    }
    if (words.contains("TUNNEL")) {
      return new Tag(Outcome.TUNNEL, false);
    }
    // REFRESH_IGNORED: the origin's reply was older than the stored copy, which was sent instead.
    boolean hit = hasAny(words, "HIT", "UNMODIFIED", "OLD") || tag.contains("REFRESH_IGNORED");
    if (hasAny(words, "ABORTED", "TIMEDOUT")) {
      return new Tag(Outcome.ABORTED, hit);
    }
    if (hit) {
      return new Tag(Outcome.HIT, true);
    }
    boolean replaced = hasAny(words, "MODIFIED", "SWAPFAIL") || tag.contains("REFRESH_MISS");
    return replaced ? new Tag(Outcome.MODIFIED, false) : MISS;
  }

  private static boolean hasAny(List<String> words, String... wanted) {
    return Arrays.stream(wanted).anyMatch(words::contains);
  }
}
