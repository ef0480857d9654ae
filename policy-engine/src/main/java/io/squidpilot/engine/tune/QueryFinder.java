package io.squidpilot.engine.tune;

import static java.util.stream.Collectors.joining;

import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.tune.Comparer.Verdict;
import io.squidpilot.engine.tune.Resource.Event;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds one body under changing queries. A parameter may leave the key if it was seen to change
 * while the body did not, and the parameters that stay tell apart all bodies that differ.
 */
final class QueryFinder {
  private static final int MAX_SCOPES = 32;
  private static final int LINKS_PER_PATH = 24;
  private static final int PAIRS_READ_PER_PATH = 28;
  private static final int PAIRS_READ_PER_SCOPE = 120;
  private static final int MAX_DEPTH = 3;
  private static final int NEEDED_PAIRS = 2;
  private static final int LINKS_TO_RETRY = 6;

  /**
   * The parts of well-known signatures. Some change only once a day, so when traffic shows one of
   * them to be idle, the others go with it.
   */
  private static final List<Pattern> SIGNATURES =
      Stream.of(
              "X-(Amz|Goog)-(Credential|Date|Expires|Signature|Security-Token)",
              "Expires|Signature|Policy|Key-Pair-Id|AWSAccessKeyId|GoogleAccessId",
              "sig|se|st|ske|skt|skoid|sktid")
          .map(Pattern::compile)
          .toList();

  /** Two links to one path. */
  private record Pair(Resource first, Resource second, Set<String> differing, Verdict verdict) {
    boolean isMergedBy(Set<String> ignored) {
      return ignored.containsAll(differing);
    }
  }

  private final Comparer comparer;

  QueryFinder(Comparer comparer) {
    this.comparer = comparer;
  }

  List<TuneFinding> find(List<Resource> resources) {
    Stream<Resource> candidates =
        resources.stream().filter(each -> Query.isIn(each.url) && each.isShareable());
    return Groups.by(candidates, Groups::broadScopeOf).entrySet().stream()
        .filter(scope -> stake(scope.getValue(), Set.of(), true) > 0)
        .sorted(Comparator.comparingLong(scope -> -stake(scope.getValue(), Set.of(), true)))
        .limit(MAX_SCOPES)
        .flatMap(scope -> study(scope.getKey(), scope.getValue(), 0))
        .toList();
  }

  /** Where one directory's bodies do depend on the query, the others are studied on their own. */
  private Stream<TuneFinding> study(Scope area, List<Resource> links, int depth) {
    List<Pair> pairs = pairs(links);
    Set<String> ignored = idleParameters(pairs);
    List<Pair> proof = merged(pairs, ignored).filter(pair -> pair.verdict.isSame()).toList();
    if (proof.size() >= NEEDED_PAIRS) {
      return Stream.of(rule(area, links, pairs, ignored, proof));
    }
    if (pairs.stream()
        .noneMatch(
            pair ->
                pair.verdict == Verdict.DIFFERENT
                    && (isLookalike(pair) || pair.first.reply.exact()))) {
      return suspicion(area, links, pairs).stream();
    }
    if (depth == MAX_DEPTH || pairs.stream().noneMatch(pair -> pair.verdict.isSame())) {
      return Stream.empty();
    }
    return Groups.by(links.stream(), link -> area.below(List.of(link.url))).entrySet().stream()
        .filter(part -> !part.getKey().equals(area))
        .limit(MAX_SCOPES)
        .flatMap(part -> study(part.getKey(), part.getValue(), depth + 1));
  }

  private TuneFinding rule(
      Scope area, List<Resource> links, List<Pair> pairs, Set<String> ignored, List<Pair> proof) {
    List<Resource> proven =
        proof.stream().flatMap(pair -> Stream.of(pair.first, pair.second)).distinct().toList();
    Scope scope = area.below(proven.stream().map(link -> link.url).toList());
    addRestOfSignature(ignored, proven, pairs);
    boolean etagsAgree =
        proof.stream().noneMatch(p -> p.first.reply.hasOtherEtagThan(p.second.reply));
    List<Resource> covered = links.stream().filter(link -> scope.covers(link.url)).toList();
    var draft =
        new TuneFinding.Draft(
            Kind.QUERY,
            stake(covered, ignored, false),
            Groups.count(covered, Event.FETCH),
            "One body comes under changing %s: %s."
                .formatted(
                    ignored.stream().anyMatch(Query::isDirectory) ? "tokens" : "queries",
                    scope.words()),
            "%s had the same body (%s) although these parameters changed or belong to the same signature: %s."
                .formatted(
                    Units.count(proof.size(), "pair") + " of links",
                    proof.stream()
                        .map(pair -> pair.verdict.words)
                        .distinct()
                        .sorted()
                        .collect(joining("; ")),
                    String.join(", ", ignored)),
            proven);
    Change change = new Change(Kind.QUERY, scope, List.copyOf(ignored), etagsAgree, 0, 0);
    return switch (retry(covered)) {
      case RANGE ->
          draft.cured(
              change,
              true,
              "Each request waits for one small check of its own link at the origin. A link that"
                  + " the origin refuses is not served from the cache.");
      case WHOLE_BODY ->
          draft.cured(
              change,
              false,
              "This origin ignores Range, so the check that precedes each download starts a"
                  + " transfer and breaks it off. That pays only for files of many megabytes.");
      case FAILED ->
          draft.cured(
              change,
              false,
              "No recent link worked a second time. If links are good for one use only, the check"
                  + " that precedes each download would use them up, and downloads would fail. If"
                  + " they had only expired, run tune again just after a download.");
    };
  }

  private static boolean isLookalike(Pair pair) {
    return pair.first.reply.hasLengthOf(pair.second.reply);
  }

  /** What repeats with one length, but could not be compared. A log often has the queries cut. */
  private static Optional<TuneFinding> suspicion(
      Scope scope, List<Resource> links, List<Pair> pairs) {
    boolean cut =
        links.stream().anyMatch(link -> link.url.endsWith("?") && link.count(Event.REFETCH) > 0);
    if (!cut && pairs.stream().allMatch(pair -> pair.verdict == Verdict.DIFFERENT)) {
      return Optional.empty();
    }
    return Optional.of(
        new TuneFinding.Draft(
                Kind.QUERY,
                stake(links, Set.of(), true),
                Groups.count(links, Event.FETCH),
                "One body may come under changing queries: " + scope.words() + ".",
                "The same paths were fetched again with the same length, which proves nothing.",
                links)
            .explained(Analysis.NEEDS_PROOF));
  }

  /** Compares the latest links to each path. Bodies are read for a few, the smallest first. */
  private List<Pair> pairs(List<Resource> links) {
    List<Pair> pairs = new ArrayList<>();
    int read = 0;
    int proven = 0;
    Stream<Resource> ordered =
        links.stream()
            .sorted(
                Comparator.comparingLong(Resource::length)
                    .thenComparingLong(link -> -link.lastMillis));
    for (List<Resource> all :
        Groups.by(ordered, link -> link.base() + " " + link.reply.encoding()).values()) {
      List<Resource> path = all.subList(0, Math.min(all.size(), LINKS_PER_PATH));
      List<Query> queries = path.stream().map(link -> Query.of(link.url)).toList();
      int readHere = 0;
      for (int j = 1; j < path.size(); j++) {
        for (int i = j - 1; i >= 0; i--) {
          Resource a = path.get(i);
          Resource b = path.get(j);
          Verdict verdict = Comparer.byHeaders(a, b);
          if (a.reply.hasLengthOf(b.reply)
              && readHere < PAIRS_READ_PER_PATH
              && read < PAIRS_READ_PER_SCOPE) {
            readHere++;
            read++;
            verdict = comparer.compare(a, b, proven < 2 * NEEDED_PAIRS);
          }
          proven += verdict.isSame() ? 1 : 0;
          pairs.add(new Pair(a, b, queries.get(i).differences(queries.get(j)), verdict));
        }
      }
    }
    return weighEtags(pairs);
  }

  /** Another ETag means another body, unless one body has been seen with two. */
  private static List<Pair> weighEtags(List<Pair> pairs) {
    boolean erratic =
        pairs.stream()
            .anyMatch(
                pair ->
                    pair.verdict.isSame() && pair.first.reply.hasOtherEtagThan(pair.second.reply));
    Verdict meaning = erratic ? Verdict.UNKNOWN : Verdict.DIFFERENT;
    return pairs.stream()
        .map(
            pair ->
                pair.verdict == Verdict.OTHER_ETAG
                    ? new Pair(pair.first, pair.second, pair.differing, meaning)
                    : pair)
        .toList();
  }

  private static Set<String> idleParameters(List<Pair> pairs) {
    Set<String> ignored = new TreeSet<>();
    pairs.stream()
        .filter(pair -> pair.verdict.isSame())
        .forEach(pair -> ignored.addAll(pair.differing));
    for (var conflict = conflict(pairs, ignored);
        conflict.isPresent();
        conflict = conflict(pairs, ignored)) {
      // One of the parameters that tell these two apart must stay: the one that costs least.
      Optional<String> selector =
          conflict.get().differing.stream()
              .min(Comparator.comparingLong(name -> timesIdle(pairs, name)));
      if (selector.isEmpty()) {
        return new TreeSet<>();
      }
      ignored.remove(selector.get());
    }
    return ignored;
  }

  private static long timesIdle(List<Pair> pairs, String name) {
    return pairs.stream()
        .filter(pair -> pair.verdict.isSame() && pair.differing.contains(name))
        .count();
  }

  private static Optional<Pair> conflict(List<Pair> pairs, Set<String> ignored) {
    return merged(pairs, ignored).filter(pair -> pair.verdict == Verdict.DIFFERENT).findFirst();
  }

  private static Stream<Pair> merged(List<Pair> pairs, Set<String> ignored) {
    return pairs.stream().filter(pair -> pair.isMergedBy(ignored));
  }

  private static void addRestOfSignature(
      Set<String> ignored, List<Resource> links, List<Pair> pairs) {
    Set<String> wider = new TreeSet<>(ignored);
    for (Pattern signature : SIGNATURES) {
      if (ignored.stream().anyMatch(signature.asMatchPredicate())) {
        links.stream()
            .flatMap(link -> Query.of(link.url).parameters().keySet().stream())
            .filter(signature.asMatchPredicate())
            .forEach(wider::add);
      }
    }
    if (conflict(pairs, wider).isEmpty()) {
      ignored.addAll(wider);
    }
  }

  /** Uses the latest links a second time. */
  private Bodies.Check retry(List<Resource> links) {
    return links.stream()
        .sorted(Comparator.comparingLong(link -> -link.lastMillis))
        .limit(LINKS_TO_RETRY)
        .map(comparer::check)
        .filter(answer -> answer != Bodies.Check.FAILED)
        .findFirst()
        .orElse(Bodies.Check.FAILED);
  }

  /** The bytes beyond one download of each path, length and remaining query. */
  private static long stake(List<Resource> links, Collection<String> ignored, boolean anyQuery) {
    Map<String, List<Resource>> bodies =
        Groups.by(
            links.stream(),
            link ->
                link.base()
                    + (link.reply.exact() ? " " + link.length() : "")
                    + (anyQuery ? "" : "?" + Query.of(link.url).without(ignored)));
    return bodies.values().stream()
        .filter(copies -> copies.size() > 1 || copies.get(0).url.endsWith("?"))
        .mapToLong(Groups::surplus)
        .sum();
  }
}
