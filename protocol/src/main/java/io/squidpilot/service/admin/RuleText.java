package io.squidpilot.service.admin;

import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.url.Rule;

/**
 * A {@link Rule} as it is sent and stored.
 *
 * @param expiresAt when a pin ends, in epoch seconds, or 0 for never
 */
public record RuleText(String kind, String value, long expiresAt) {
  public static RuleText of(Rule rule, long expiresAt) {
    return new RuleText(Choices.nameOf(rule.kind()), rule.value(), expiresAt);
  }

  /** The rule, even if it is one that an earlier version accepted and this one would refuse. */
  public Rule toRule() {
    return Rule.saved(Choices.parse("rule", kind, Rule.Kind.class), value);
  }

  /** This rule as it is understood. Throws a {@code BadInputException} if it can never match. */
  public RuleText checked() {
    return of(Rule.forProxy(Choices.parse("rule", kind, Rule.Kind.class), value), expiresAt);
  }
}
