package io.squidpilot.cli.setup;

import io.squidpilot.cli.conf.SquidConf;

/** The lines with which Squid goes on serving its copies while an origin is down. */
final class OfflineHookup {
  private static final String TITLE = "# Serving cached copies while an origin is down.";

  private OfflineHookup() {}

  /** Whether attach has put them in a file. */
  static boolean isIn(ConfFile file) {
    return file.text().contains(TITLE) && !file.withoutOurs().contains(TITLE);
  }

  /** The lines, less those that the operator has set. With {@code last}, they end the file. */
  static String lines(SquidConf theirs, boolean last) {
    return TITLE
        + " These settings are global.\n"
        + "# Replies with must-revalidate, s-maxage or no-cache still fail once they have"
        + " expired.\n"
        + unlessSet(
            theirs, "max_stale", "30 days", "Keep expired copies usable for a month, not a week.")
        + unlessSet(
            theirs,
            "connect_timeout",
            "5 seconds",
            "Give up on a silent origin, and serve the copy, after 5 seconds and not 60.")
        + catchAll(theirs, last);
  }

  private static String unlessSet(SquidConf theirs, String directive, String value, String reason) {
    return theirs
        .last(directive)
        .map(line -> "# Your own %s stays in place of %s.\n".formatted(directive, value))
        .orElse("# %s\n%s %s\n".formatted(reason, directive, value));
  }

  /** The first pattern that matches decides, so this one must follow the operator's. */
  private static String catchAll(SquidConf theirs, boolean last) {
    if (theirs.all("refresh_pattern").stream()
        .anyMatch(line -> line.argument(0).matches("\\.\\*?"))) {
      return "";
    }
    return "# Squid 5 serves stale copies only where a refresh_pattern matches.\n"
        + (last ? "" : "# If none of yours matches everything, end them with: ")
        + "refresh_pattern . 0 20% 4320\n";
  }
}
