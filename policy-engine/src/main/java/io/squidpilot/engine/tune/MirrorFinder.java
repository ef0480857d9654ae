package io.squidpilot.engine.tune;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.tune.Comparer.Verdict;
import io.squidpilot.engine.tune.Resource.Event;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds one body on several hosts or under several prefixes. Two roots are mirrors for a shape of
 * path if some of those files were proved the same, and none was seen to differ.
 */
final class MirrorFinder {
  private static final int NEEDED_FILES = 3;
  private static final int FILES_READ_PER_LINK = 40;
  private static final int MAX_LINKS = 200;
  private static final int MAX_COPIES = 12;

  /** What is fresh for less is an index, on which mirrors may disagree at any time. */
  private static final long LASTING_SECONDS = 300;

  private record Copy(String root, String tail, Resource file) {}

  private record Pair(Copy first, Copy second) {
    boolean looksAlike() {
      return first.file.reply.hasLengthOf(second.file.reply);
    }

    boolean etagsDiffer() {
      return first.file.reply.hasOtherEtagThan(second.file.reply);
    }
  }

  /** The files of one shape that two roots both have, and what comparing them has shown. */
  private record Link(List<Pair> pairs, Map<Pair, Verdict> verdicts) {
    String first() {
      return pairs.get(0).first.root;
    }

    String second() {
      return pairs.get(0).second.root;
    }

    Stream<Pair> proven() {
      return pairs.stream().filter(pair -> verdictOn(pair).isSame());
    }

    Verdict verdictOn(Pair pair) {
      return verdicts.getOrDefault(pair, pair.looksAlike() ? Verdict.UNKNOWN : Verdict.DIFFERENT);
    }

    /** Where ETags usually agree, a pair whose ETags do not is different until proved the same. */
    boolean isContradicted() {
      boolean etagsAgree = proven().findAny().isPresent() && proven().noneMatch(Pair::etagsDiffer);
      return pairs.stream()
          .anyMatch(
              pair -> verdictOn(pair) == Verdict.DIFFERENT || (etagsAgree && pair.etagsDiffer()));
    }

    /** What came in clear text could have been altered, and must not be served for HTTPS. */
    boolean hasOneScheme() {
      return first().startsWith("https:") == second().startsWith("https:");
    }

    boolean isWithin(Set<String> roots) {
      return roots.contains(first()) && roots.contains(second());
    }

    long lookalikes() {
      return pairs.stream().filter(Pair::looksAlike).count();
    }

    long stake() {
      return pairs.stream()
          .filter(Pair::looksAlike)
          .mapToLong(pair -> pair.first.file.length())
          .sum();
    }
  }

  private final Comparer comparer;
  private final List<Resource> files;
  private final List<Change> applied;

  MirrorFinder(Comparer comparer, List<Resource> resources, List<Change> applied) {
    this.comparer = comparer;
    this.applied = applied;
    this.files =
        resources.stream()
            .filter(
                each ->
                    !each.tunnel
                        && !Query.isIn(each.url)
                        && each.reply.restriction() != Sighting.Restriction.PERSONAL)
            .toList();
  }

  List<TuneFinding> find() {
    List<Resource> lasting = files.stream().filter(MirrorFinder::isLasting).toList();
    MirrorRoots roots = new MirrorRoots(lasting, NEEDED_FILES);
    List<Copy> copies = new ArrayList<>();
    for (Resource file : lasting) {
      String root = roots.rootOf(file.url);
      if (root != null) {
        copies.add(new Copy(root, file.url.substring(root.length()), file));
      }
    }
    List<TuneFinding> findings = new ArrayList<>();
    Groups.by(
            copies.stream().filter(copy -> !Shape.isIndex(copy.tail)), copy -> Shape.of(copy.tail))
        .forEach((shape, ofShape) -> findings.addAll(study(shape, ofShape)));
    return findings;
  }

  /** The helper cannot check a copy that varies otherwise, or that is never served stale. */
  private static boolean isLasting(Resource file) {
    Sighting.Reply reply = file.reply;
    return file.isShareable()
        && !file.changed
        && !reply.strict()
        && (reply.vary().isEmpty() || reply.vary().equals("accept-encoding"))
        && (reply.lifetime() == Sighting.Reply.NO_LIFETIME || reply.lifetime() >= LASTING_SECONDS);
  }

  private List<TuneFinding> study(Shape shape, List<Copy> copies) {
    List<Link> links = links(copies);
    List<Link> likely =
        links.stream()
            .filter(link -> link.lookalikes() >= NEEDED_FILES && link.hasOneScheme())
            .sorted(Comparator.comparingLong(link -> -link.stake()))
            .limit(MAX_LINKS)
            .toList();
    likely.forEach(this::compare);
    List<Link> contradicted = links.stream().filter(Link::isContradicted).toList();
    List<Link> proven =
        likely.stream().filter(link -> link.proven().count() >= NEEDED_FILES).toList();
    List<Set<String>> groups = join(proven, contradicted);
    List<TuneFinding> findings = new ArrayList<>();
    groups.forEach(
        group -> rule(shape, group, copies, proven, contradicted).ifPresent(findings::add));
    for (Set<String> group : join(likely, contradicted)) {
      if (groups.stream().noneMatch(known -> known.stream().anyMatch(group::contains))) {
        Scope scope = new Scope(List.copyOf(group), shape);
        findings.add(
            draft(
                    scope,
                    copies,
                    "may be",
                    "Files have the same paths and lengths, which proves nothing.")
                .explained(Analysis.NEEDS_PROOF));
      }
    }
    return findings;
  }

  private static List<Link> links(List<Copy> copies) {
    List<Pair> pairs = new ArrayList<>();
    Stream<Copy> ordered = copies.stream().sorted(Comparator.comparing(Copy::root));
    for (List<Copy> same :
        Groups.by(ordered, copy -> copy.tail + " " + copy.file.reply.encoding()).values()) {
      for (int j = 1; j < Math.min(same.size(), MAX_COPIES); j++) {
        for (Copy earlier : same.subList(0, j)) {
          pairs.add(new Pair(earlier, same.get(j)));
        }
      }
    }
    return Groups.by(pairs.stream(), pair -> pair.first.root + " " + pair.second.root)
        .values()
        .stream()
        .map(shared -> new Link(shared, new HashMap<>()))
        .toList();
  }

  /**
   * First what Squid holds, the doubtful before the rest; then as little as will do from origins.
   */
  private void compare(Link link) {
    List<Pair> chosen =
        link.pairs.stream()
            .sorted(
                Comparator.comparing((Pair pair) -> !pair.etagsDiffer())
                    .thenComparingLong(pair -> pair.first.file.length()))
            .limit(FILES_READ_PER_LINK)
            .toList();
    for (boolean mayFetch : List.of(false, true)) {
      for (Pair pair : chosen) {
        if (link.verdicts.containsValue(Verdict.DIFFERENT)
            || (mayFetch && link.proven().count() >= NEEDED_FILES)) {
          return;
        }
        if (!link.verdictOn(pair).isSame()) {
          link.verdicts.put(pair, comparer.compare(pair.first.file, pair.second.file, mayFetch));
        }
      }
    }
  }

  /** Joins linked roots, but never two that disagree. Those that disagree with most come last. */
  private static List<Set<String>> join(List<Link> links, List<Link> contradicted) {
    Map<String, Integer> quarrels = new HashMap<>();
    for (Link link : contradicted) {
      quarrels.merge(link.first(), 1, Integer::sum);
      quarrels.merge(link.second(), 1, Integer::sum);
    }
    Map<String, Set<String>> groups = new HashMap<>();
    Comparator<Link> order =
        Comparator.comparingInt(
            link ->
                quarrels.getOrDefault(link.first(), 0) + quarrels.getOrDefault(link.second(), 0));
    for (Link link : links.stream().sorted(order).toList()) {
      Set<String> joined = new TreeSet<>(groups.getOrDefault(link.first(), Set.of(link.first())));
      joined.addAll(groups.getOrDefault(link.second(), Set.of(link.second())));
      if (contradicted.stream().noneMatch(other -> other.isWithin(joined))) {
        joined.forEach(root -> groups.put(root, joined));
      }
    }
    return groups.values().stream().distinct().toList();
  }

  private Optional<TuneFinding> rule(
      Shape shape,
      Set<String> roots,
      List<Copy> copies,
      List<Link> proven,
      List<Link> contradicted) {
    List<Link> links = proven.stream().filter(link -> link.isWithin(roots)).toList();
    List<Pair> proof = links.stream().flatMap(Link::proven).toList();
    List<String> tails = proof.stream().map(pair -> pair.first.tail).distinct().toList();
    String evidence =
        "%s were the same on two or more of them (%s), and none differed."
            .formatted(
                Units.count(tails.size(), "file"),
                links.stream()
                    .flatMap(link -> link.verdicts.values().stream())
                    .filter(Verdict::isSame)
                    .map(verdict -> verdict.words)
                    .distinct()
                    .sorted()
                    .collect(joining("; ")));
    boolean etagsAgree =
        proof.stream().allMatch(p -> p.first.file.reply.hasEtagOf(p.second.file.reply));
    return IntStream.of(1, Integer.MAX_VALUE)
        .mapToObj(depth -> Scope.commonDirectory(tails, depth))
        .map(directory -> new Scope(roots.stream().map(root -> root + directory).toList(), shape))
        .map(scope -> withApplied(scope, contradicted))
        .map(scope -> new Change(Kind.MIRROR, scope, List.of(), etagsAgree, 0, 0))
        .filter(
            change -> files.stream().noneMatch(file -> !isLasting(file) && change.covers(file.url)))
        .findFirst()
        .map(change -> cure(change, draft(change.scope(), copies, "is", evidence), proof));
  }

  /** A new mirror joins the rule of those that it matches, whose files may be forgotten by now. */
  private Scope withApplied(Scope scope, List<Link> contradicted) {
    Scope wider =
        applied.stream()
            .filter(
                rule -> rule.kind() == Kind.MIRROR && rule.scope().shape().equals(scope.shape()))
            .flatMap(rule -> rule.scope().joinedBy(scope).stream())
            .findFirst()
            .orElse(scope);
    boolean disputed =
        contradicted.stream()
            .flatMap(link -> link.pairs.stream())
            .anyMatch(
                pair -> wider.covers(pair.first.file.url) && wider.covers(pair.second.file.url));
    return disputed ? scope : wider;
  }

  private TuneFinding cure(Change change, TuneFinding.Draft draft, List<Pair> proof) {
    Stream<Copy> smallestFirst =
        proof.stream()
            .flatMap(pair -> Stream.of(pair.first, pair.second))
            .sorted(Comparator.comparingLong(copy -> copy.file.length()));
    long unableToConfirm =
        Groups.by(smallestFirst, Copy::root).values().stream()
            .filter(ofRoot -> comparer.check(ofRoot.get(0).file) == Bodies.Check.WHOLE_BODY)
            .count();
    boolean versioned = change.scope().shape().mark() != Shape.Mark.NONE;
    return draft.cured(
        change,
        versioned && unableToConfirm < change.scope().roots().size(),
        "A copy is served for another of these hosts after that host has confirmed its length and"
            + " samples of it, or its SHA-256. Samples can miss a forgery of a few bytes, so check"
            + " that you trust each host."
            + (versioned
                ? ""
                : " These paths have no version or digest, so their content may change.")
            + (unableToConfirm == 0
                ? ""
                : " Range is ignored by "
                    + Units.count(unableToConfirm, "host")
                    + ", whose clients gain nothing."));
  }

  private static TuneFinding.Draft draft(
      Scope scope, List<Copy> copies, String verb, String evidence) {
    Collection<List<Resource>> bodies =
        Groups.by(
                copies.stream().map(Copy::file).filter(file -> scope.covers(file.url)),
                file -> requireNonNull(scope.tailOf(file.url)))
            .values();
    List<Resource> repeated =
        bodies.stream().filter(same -> same.size() > 1).flatMap(List::stream).toList();
    return new TuneFinding.Draft(
        Kind.MIRROR,
        bodies.stream().filter(same -> same.size() > 1).mapToLong(Groups::surplus).sum(),
        Groups.count(repeated, Event.FETCH),
        "One body " + verb + " in several places: " + scope.words() + ".",
        evidence,
        repeated);
  }
}
