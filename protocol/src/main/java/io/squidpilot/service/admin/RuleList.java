package io.squidpilot.service.admin;

import java.util.List;

/**
 * The pins or the exceptions in force, after a change.
 *
 * @param changed the rules that were added, renewed or removed
 * @param objects the stored objects that the added rules match
 * @param overBudget how many of those are not pinned, because the budget is spent
 */
public record RuleList(List<Entry> rules, int changed, long objects, long bytes, long overBudget) {
  public static final Operation<Change, RuleList> PINS =
      new Operation<>("pins", Change.class, RuleList.class);
  public static final Operation<Change, RuleList> EXCEPTIONS =
      new Operation<>("exceptions", Change.class, RuleList.class);

  /** An edit. An empty one only asks for the list. */
  public record Change(List<RuleText> add, List<RuleText> remove) {
    public static final Change NONE = new Change(List.of(), List.of());
  }

  /**
   * One rule.
   *
   * @param source "cli", "config" or "policy"
   * @param expiresAt in epoch seconds, or 0 for never
   */
  public record Entry(String kind, String value, String source, long expiresAt) {}
}
