package io.squidpilot.cli.operate;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.url.Rule;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.admin.Choice;
import io.squidpilot.service.admin.RuleText;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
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
        urls.stream().map(url -> Urls.normalize(Urls.fromTyped(url))).toList(), patterns(0));
  }

  boolean isEmpty() {
    return urls.isEmpty() && patterns(0).isEmpty();
  }

  /** A rule for each URL, or for the one pattern. */
  List<RuleText> rules(long expiresAt) {
    List<RuleText> patterns = patterns(expiresAt);
    if (patterns.size() + (urls.isEmpty() ? 0 : 1) != 1) {
      throw new BadInputException("give either URLs or one pattern, such as --host or --match.");
    }
    return patterns.isEmpty()
        ? urls.stream()
            .map(url -> RuleText.of(new Rule(Rule.Kind.URL, Urls.normalize(url)), expiresAt))
            .toList()
        : patterns;
  }

  private List<RuleText> patterns(long expiresAt) {
    return Stream.of(
            rule(Rule.Kind.HOST, host),
            rule(Rule.Kind.PREFIX, prefix),
            rule(Rule.Kind.REGEX, regex),
            rule(Rule.Kind.TYPE, type),
            rule(Rule.Kind.LARGER_THAN, largerThan),
            rule(Rule.Kind.SMALLER_THAN, smallerThan),
            rule(Rule.Kind.QUERY, queries ? "" : null))
        .flatMap(Optional::stream)
        .map(rule -> RuleText.of(rule, expiresAt))
        .toList();
  }

  private static Optional<Rule> rule(Rule.Kind kind, @Nullable String value) {
    return Optional.ofNullable(value).map(text -> new Rule(kind, text));
  }
}
