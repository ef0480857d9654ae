package io.squidpilot.engine.url;

import io.squidpilot.engine.text.BadInputException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What is never stored, whatever the policy. */
public record ExceptionTable(List<Rule> rules) {
  /** Every rule is tried on every miss, so their number is limited. */
  public static final int MAX_RULES = 1000;

  public static final ExceptionTable EMPTY = new ExceptionTable(List.of());

  public ExceptionTable {
    rules = rules.stream().distinct().toList();
    if (rules.size() > MAX_RULES) {
      throw new BadInputException(
          "more than " + MAX_RULES + " exceptions. Combine some into a domain or a prefix.");
    }
  }

  /** This table with more rules. */
  public ExceptionTable with(List<Rule> more) {
    return new ExceptionTable(Stream.concat(rules.stream(), more.stream()).toList());
  }

  /** The first rule that keeps an object out, or null. See {@link Rule#matches}. */
  public @Nullable Rule match(String url, String contentType, long size) {
    for (int i = 0; i < rules.size(); i++) {
      if (rules.get(i).matches(url, contentType, size)) {
        return rules.get(i);
      }
    }
    return null;
  }
}
