package io.squidpilot.service.admin;

import io.squidpilot.engine.cache.Learning;
import io.squidpilot.engine.cache.Policy;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The table, model and forecast in force.
 *
 * @param table the operator's table, unless none was loaded
 * @param model the operator's model, unless none was loaded
 * @param learner what the policy predicts with, unless it tells of nothing
 * @param renewal the table that the service mines itself, if renew_table is set
 */
public record LearningStatus(
    @Nullable Table table,
    @Nullable Model model,
    @Nullable Learner learner,
    @Nullable Renewal renewal) {
  public LearningStatus(@Nullable Table table, @Nullable Model model, @Nullable Learner learner) {
    this(table, model, learner, null);
  }

  /**
   * The mining of a table by the service.
   *
   * @param rows of the mined table in force
   * @param nextSeconds the time until the next renewal, unless the hit ratio degrades first
   * @param latest null before the first renewal
   * @param inUse whether the policy heeds tables
   */
  public record Renewal(int rows, long nextSeconds, @Nullable Trial latest, boolean inUse) {}

  /**
   * One renewal, whose table was tried on the latest requests.
   *
   * @param trigger interval or degradation
   * @param result renewed, kept (the earlier table did better), none (no table did best) or
   *     too_few_requests
   * @param requests how many it was tried on
   * @param hitPoints what the new table gained over none in the hit ratio
   * @param bytePoints the same in the byte hit ratio
   */
  public record Trial(
      long ageSeconds,
      String trigger,
      String result,
      int requests,
      double hitPoints,
      double bytePoints) {
    /** The result in words. */
    public String summary() {
      String verdict =
          switch (result) {
            case "renewed" -> "a new table took effect";
            case "kept" -> "the earlier table stays";
            case "none" -> "no table is used";
            default -> "";
          };
      return verdict.isEmpty()
          ? "too few requests to try a table on"
          : String.format(
              Locale.ROOT,
              "%s; on %,d recent requests the new one gained %+.1f points of hits and %+.1f of"
                  + " bytes",
              verdict,
              requests,
              hitPoints,
              bytePoints);
    }
  }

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
