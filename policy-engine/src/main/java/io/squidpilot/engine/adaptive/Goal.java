package io.squidpilot.engine.adaptive;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Choices;
import java.math.BigInteger;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What the cache should save, as weights on the shares of requests, bytes and waiting time. */
public record Goal(int hits, int bytes, int time) {
  /** Has no weights: the policy finds those that keep it ahead on both requests and bytes. */
  public static final Goal AUTO = new Goal(0, 0, 0);

  private static final String AUTO_NAME = "auto";
  private static final List<String> NAMES = List.of("hits", "bytes", "time", "blend");
  private static final Pattern TERM = Pattern.compile("(?s)\\s*(?:([1-9]\\d{0,2})\\s*\\*?)?(.*)");
  private static final int MAX_LENGTH = 100;

  /**
   * Parses one name or a weighted sum such as {@code 3hits+bytes}, or throws {@link
   * BadInputException}. {@code blend} stands for {@code hits+bytes}.
   */
  public static Goal parse(String text) {
    if (text.length() > MAX_LENGTH) {
      throw new BadInputException(
          "a goal has at most %d characters. Write it like 3hits+bytes.".formatted(MAX_LENGTH));
    }
    if (text.strip().equals(AUTO_NAME)) {
      return AUTO;
    }
    int[] weights = new int[NAMES.size()];
    for (String term : text.split("\\+", -1)) {
      MatchResult parts = TERM.matcher(term).results().findFirst().orElseThrow();
      int index = NAMES.indexOf(parts.group(2).strip());
      if (index < 0) {
        throw new BadInputException(
            Choices.unknown("goal", term, NAMES).getMessage()
                + " Mix them with weights from 1 to 999, as in 3hits+bytes, or write auto alone.");
      }
      weights[index] += parts.group(1) == null ? 1 : Integer.parseInt(parts.group(1));
    }
    return new Goal(weights[0] + weights[3], weights[1] + weights[3], weights[2]);
  }

  /** The text that all goals with these proportions share, such as {@code 3hits+bytes}. */
  public String inLowestTerms() {
    if (equals(AUTO)) {
      return AUTO_NAME;
    }
    int[] weights = {hits, bytes, time};
    int divisor =
        IntStream.of(weights)
            .mapToObj(BigInteger::valueOf)
            .reduce(BigInteger.ZERO, BigInteger::gcd)
            .intValue();
    return IntStream.range(0, weights.length)
        .filter(i -> weights[i] > 0)
        .mapToObj(i -> (weights[i] == divisor ? "" : weights[i] / divisor) + NAMES.get(i))
        .collect(Collectors.joining("+"));
  }

  boolean isBlend() {
    return Integer.signum(hits) + Integer.signum(bytes) + Integer.signum(time) > 1;
  }
}
