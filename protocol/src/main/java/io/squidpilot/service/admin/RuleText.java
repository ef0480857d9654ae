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

  public Rule toRule() {
    return new Rule(Choices.parse("rule", kind, Rule.Kind.class), value);
  }
}
