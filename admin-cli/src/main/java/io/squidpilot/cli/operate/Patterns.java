package io.squidpilot.cli.operate;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.url.Rule;
import io.squidpilot.engine.url.TypedUrls;
import io.squidpilot.service.admin.Choice;
import io.squidpilot.service.admin.RuleText;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The URLs and patterns by which commands choose objects. */
final class Patterns {
  @Parameters(paramLabel = "URL", description = "A URL, with all its variants.")
  private List<String> urls = new ArrayList<>();

  @Option(
      names = "--host",
      paramLabel = "HOST",
      description = "A host. With a leading dot, its subdomains too.")
  private @Nullable String host;

  @Option(names = "--prefix", paramLabel = "URL", description = "URLs that start like this.")
  private @Nullable String prefix;

  @Option(
      names = "--match",
      paramLabel = "REGEX",
      description = "URLs in which this RE2 expression is found.")
  private @Nullable String regex;

  @Option(
      names = "--type",
      paramLabel = "TYPE",
      description = "A content type, or a family such as video/*.")
  private @Nullable String type;

  @Option(
      names = "--larger-than",
      paramLabel = "SIZE",
      description = "Objects above a size, such as 1GiB.")
  private @Nullable String largerThan;

  @Option(names = "--smaller-than", paramLabel = "SIZE", description = "Objects below a size.")
  private @Nullable String smallerThan;

  @Option(names = "--queries", description = "URLs with a query.")
  private boolean queries;

  /** The objects that match everything given. */
  Choice choice() {
    return new Choice(
        urls.stream().map(TypedUrls::url).toList(),
        patterns(0).stream().map(RuleText::checked).toList());
  }

  boolean isEmpty() {
    return urls.isEmpty() && patterns(0).isEmpty();
  }

  /** A new rule for each URL, or for the one pattern. */
  List<RuleText> rules(long expiresAt) {
    return asTyped(expiresAt).stream().map(RuleText::checked).toList();
  }

  /** The rules to remove. One that could not be added today may still be in force. */
  List<RuleText> existingRules() {
    return asTyped(0).stream().map(text -> RuleText.of(text.toRule(), 0)).toList();
  }

  private List<RuleText> asTyped(long expiresAt) {
    List<RuleText> patterns = patterns(expiresAt);
    if (patterns.size() + (urls.isEmpty() ? 0 : 1) != 1) {
      throw new BadInputException("give either URLs or one pattern, such as --host or --match.");
    }
    return patterns.isEmpty()
        ? urls.stream().flatMap(url -> text(Rule.Kind.URL, url, expiresAt)).toList()
        : patterns;
  }

  private List<RuleText> patterns(long expiresAt) {
    return Stream.of(
            text(Rule.Kind.HOST, host, expiresAt),
            text(Rule.Kind.PREFIX, prefix, expiresAt),
            text(Rule.Kind.REGEX, regex, expiresAt),
            text(Rule.Kind.TYPE, type, expiresAt),
            text(Rule.Kind.LARGER_THAN, largerThan, expiresAt),
            text(Rule.Kind.SMALLER_THAN, smallerThan, expiresAt),
            text(Rule.Kind.QUERY, queries ? "" : null, expiresAt))
        .flatMap(Function.identity())
        .toList();
  }

  private static Stream<RuleText> text(Rule.Kind kind, @Nullable String value, long expiresAt) {
    return Stream.ofNullable(value)
        .map(text -> new RuleText(Choices.nameOf(kind), text, expiresAt));
  }
}
