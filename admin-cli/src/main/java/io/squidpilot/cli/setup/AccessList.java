package io.squidpilot.cli.setup;

import io.squidpilot.cli.conf.SquidConf;
import java.util.Locale;

/**
 * The lists of allow and deny rules that the hook-up adds to.
 *
 * <p>Where no rule matches, Squid does the opposite of the list's last rule. If ours came last, it
 * would decide for all other traffic. So where its action is not the one that the default rests on,
 * a rule that never matches follows it.
 */
enum AccessList {
  HTTP_ACCESS("allow"),
  CACHE("deny"),
  MISS_ACCESS("deny"),
  STORE_MISS("deny"),
  STATS_COLLECTION("deny"),
  COLLAPSED_FORWARDING_ACCESS("deny"),
  URL_REWRITE_ACCESS("deny"),
  STORE_ID_ACCESS("deny");

  /** The last action that gives the answer of an empty list. */
  private final String neutralAction;

  AccessList(String neutralAction) {
    this.neutralAction = neutralAction;
  }

  /** The lines that deny what the acls match, and change nothing else. */
  String deny(SquidConf existing, String acls) {
    return directive() + " deny " + acls + "\n" + keepDefault(existing, "deny");
  }

  /** The lines to follow our last rule, or "". */
  String keepDefault(SquidConf existing, String ourLastAction) {
    String theirs = existing.value(directive(), neutralAction);
    return theirs.equals(ourLastAction)
        ? ""
        : "# Never matches. It keeps Squid's answer where no rule does.\n%s %s !all\n"
            .formatted(directive(), theirs);
  }

  private String directive() {
    return name().toLowerCase(Locale.ROOT);
  }
}
