package io.squidpilot.service.admin;

import io.squidpilot.engine.cache.Policy;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Why a URL is stored or not.
 *
 * @param objects the URL's variants on disk or, if there are none, what is remembered of it
 * @param summary the answer in one sentence
 * @param predictions what the prefetcher expects after this page
 */
public record Explanation(
    String url,
    boolean stored,
    String summary,
    List<Detail> objects,
    List<Prediction> predictions) {
  public static final Operation<Question, Explanation> WHY =
      new Operation<>("why", Question.class, Explanation.class);

  /** The URL, with one byte in each char. */
  public record Question(String url) {}

  /**
   * One object.
   *
   * @param terms what goes into its rank, forecast included
   * @param bytesAhead about how much would be evicted before it; null unless it is ranked
   */
  public record Detail(Listed object, List<Policy.Term> terms, @Nullable Long bytesAhead) {}

  /** A URL that is likely to follow. */
  public record Prediction(String url, double probability) {}
}
