package io.squidpilot.service.admin;

import io.squidpilot.engine.cache.Learning;
import io.squidpilot.engine.cache.Policy;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The table, model and forecast in force.
 *
 * @param table the operator's table, unless none was loaded
 * @param model the operator's model, unless none was loaded
 * @param learner what the policy predicts with, unless it tells of nothing
 */
public record LearningStatus(
    @Nullable Table table, @Nullable Model model, @Nullable Learner learner) {
  /**
   * A future-frequency table.
   *
   * @param file where it was loaded from
   * @param ageSeconds the time since it was loaded
   * @param remainingSeconds the time until it expires; 0 once it has
   * @param inUse whether it has not expired and the policy heeds tables
   * @param rows the rows, prefixes included
   * @param expectedRequests the sum of its rows for single URLs
   * @param urlRequests the requests that came for those URLs, since it was loaded or the service
   *     started
   * @param prefixRequests likewise for URLs under its prefixes
   */
  public record Table(
      String file,
      String origin,
      long ageSeconds,
      long remainingSeconds,
      boolean inUse,
      int rows,
      int prefixes,
      long expectedRequests,
      long urlRequests,
      long prefixRequests) {}

  /**
   * A classifier model.
   *
   * @param ageSeconds the time since it was loaded
   * @param inUse whether the policy works with models
   */
  public record Model(String file, String origin, long ageSeconds, boolean inUse) {}

  /**
   * The policy's forecast or classifier.
   *
   * @param ageSeconds the time since it was last refreshed; 0 before the first refresh
   * @param size how many objects or examples it was made from
   * @param trigger why it was made: start, interval, degradation or reload
   * @param outcome how well the last one came true; empty until that is known
   */
  public record Learner(
      String origin,
      long ageSeconds,
      long ageRequests,
      long size,
      String trigger,
      List<Policy.Term> outcome) {
    public static Learner of(Learning learning, long nowMillis) {
      long age =
          learning.madeAtMillis() == 0 ? 0 : Math.max(0, nowMillis - learning.madeAtMillis());
      return new Learner(
          learning.origin(),
          age / 1000,
          learning.ageRequests(),
          learning.size(),
          learning.trigger(),
          learning.outcome());
    }
  }
}
