package io.squidpilot.engine.tune;

import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.tune.Resource.Event;
import io.squidpilot.engine.tune.Sighting.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;

/** Finds URLs that Squid stores, yet asks the origin for too often, or too seldom. */
final class RepeatFinder {
  private static final int NEEDED_REPEATS = 3;

  private final List<Resource> stored;

  /** By site, what must not be given a long life. */
  private final Map<String, List<Resource>> changing;

  private final List<TuneFinding> findings = new ArrayList<>();

  RepeatFinder(List<Resource> resources, Analysis.Store store) {
    this.stored =
        resources.stream()
            .filter(each -> each.isStorable() && each.length() <= store.objectLimit())
            .toList();
    this.changing =
        Groups.by(
            resources.stream().filter(each -> each.changed || !each.isShareable()),
            each -> Scope.siteOf(each.url));
  }

  List<TuneFinding> find() {
    group(
            each -> each.count(Event.OVERLAP) > 0 && each.isReusable() && !varies(each),
            Groups::broadScopeOf)
        .forEach(this::simultaneous);
    group(each -> !each.hasQuery() && each.count(Event.RELOAD) > 0, Groups::narrowScopeOf)
        .forEach(this::reloads);
    group(
            each -> varies(each) && each.isReusable() && each.count(Event.REFETCH) > 0,
            Groups::broadScopeOf)
        .forEach(this::variants);
    group(each -> !each.hasQuery() && repeats(each) > 0, Groups::narrowScopeOf)
        .forEach(this::unchanging);
    group(each -> isLeftToSquid(each) && each.count(Event.DOUBTFUL_HIT) > 0, RepeatFinder::byName)
        .forEach(this::stale);
    return findings;
  }

  private void simultaneous(Scope scope, List<Resource> seen) {
    findings.add(
        draft(
                Kind.SIMULTANEOUS,
                Event.OVERLAP,
                "Clients miss at the same time",
                scope,
                seen,
                "began while another of the same body was running")
            .cured(
                Change.of(Kind.SIMULTANEOUS, scope),
                false,
                "Clients wait for the first one's reply. If it cannot be stored, each then fetches"
                    + " its own. It needs Squid 5 or later, ends squidpilot's veto, and on Squid 5"
                    + " may cost the hits on replies with Vary."));
  }

  private void reloads(Scope scope, List<Resource> seen) {
    var draft =
        draft(
            Kind.RELOAD,
            Event.RELOAD,
            "Clients force reloads",
            scope,
            seen,
            "brought the body that Squid had");
    findings.add(
        seen.stream().allMatch(each -> each.reply.revalidatable())
            ? draft.cured(
                Change.of(Kind.RELOAD, scope),
                false,
                "A reload becomes a revalidation, against the HTTP standard, so a client cannot"
                    + " replace a damaged copy. It overrides your own refresh_pattern for these"
                    + " URLs.")
            : draft.explained(
                "These replies cannot be revalidated. Stop the clients from sending no-cache."));
  }

  private void variants(Scope scope, List<Resource> seen) {
    findings.add(
        draft(
                Kind.VARY,
                Event.REFETCH,
                "Vary splits one body into many",
                scope,
                seen,
                "brought the same body as another variant")
            .explained(
                "Squid keeps a copy for each value of "
                    + seen.get(0).reply.vary()
                    + ", and has no safe way to merge them. Have the clients send the same value,"
                    + " or the origin drop its Vary."));
  }

  private void unchanging(Scope scope, List<Resource> seen) {
    long repeats = seen.stream().mapToLong(RepeatFinder::repeats).sum();
    long bytes = seen.stream().mapToLong(RepeatFinder::repeatedBytes).sum();
    boolean versioned = scope.shape().mark().compareTo(Shape.Mark.VERSIONED_NAME) <= 0;
    if (repeats < NEEDED_REPEATS
        || (!versioned && bytes == 0)
        || seen.stream().anyMatch(each -> Shape.isIndex(each.url))
        || changing.getOrDefault(scope.roots().get(0), List.of()).stream()
            .anyMatch(each -> scope.covers(each.url))) {
      return;
    }
    var draft =
        new TuneFinding.Draft(
            Kind.UNCHANGING,
            bytes,
            repeats,
            "Content that does not change is fetched or revalidated again: " + scope.words() + ".",
            Units.count(repeats, "request") + " went to the origin and found no change.",
            seen);
    findings.add(
        versioned && seen.stream().noneMatch(each -> each.reply.strict())
            ? draft.cured(
                Change.of(Kind.UNCHANGING, scope),
                false,
                "It overrides the lifetime that the origin states. A file that the origin replaces"
                    + " or withdraws is still served for one to four weeks.")
            : draft.explained(
                "The origin forbids stale copies, or nothing in these paths says that they will"
                    + " never change. Have the origin send a max-age and a validator."));
  }

  private void stale(Scope scope, List<Resource> seen) {
    findings.add(
        new TuneFinding.Draft(
                Kind.STALE,
                Groups.bytes(seen, Event.DOUBTFUL_HIT),
                Groups.count(seen, Event.DOUBTFUL_HIT),
                "An index may be served stale: " + scope.words() + ".",
                "The origin states no lifetime. Squid guessed one and served %s unchecked, and the next check found a change."
                    .formatted(Units.count(Groups.count(seen, Event.DOUBTFUL_HIT), "hit")),
                seen)
            .cured(
                Change.of(Kind.STALE, scope),
                seen.stream().allMatch(each -> each.reply.revalidatable()),
                "Each request waits for a revalidation. This saves no bytes: it ends stale"
                    + " answers."));
  }

  private static TuneFinding.Draft draft(
      Kind kind, Event event, String summary, Scope scope, List<Resource> seen, String what) {
    long count = Groups.count(seen, event);
    return new TuneFinding.Draft(
        kind,
        Groups.bytes(seen, event),
        count,
        summary + ": " + scope.words() + ".",
        Units.count(count, "download") + " " + what + ".",
        seen);
  }

  private Map<Scope, List<Resource>> group(
      Predicate<Resource> wanted, Function<Resource, Scope> key) {
    return Groups.by(stored.stream().filter(wanted), key);
  }

  private static Scope byName(Resource index) {
    return new Scope(
        List.of(Scope.siteOf(index.url)), new Shape(Shape.Mark.NONE, index.fileName()));
  }

  /** Without what eviction caused: a copy that could be used is revalidated, not fetched anew. */
  private static int repeats(Resource resource) {
    return resource.count(Event.REVALIDATION)
        + resource.count(Event.RESEND)
        + (resource.isReusable() ? 0 : resource.count(Event.REFETCH));
  }

  private static long repeatedBytes(Resource resource) {
    return resource.bytes(Event.RESEND)
        + (resource.isReusable() ? 0 : resource.bytes(Event.REFETCH));
  }

  private static boolean varies(Resource resource) {
    return !resource.reply.vary().isEmpty();
  }

  /** Whether a refresh_pattern decides its lifetime. A log does not tell. */
  private static boolean isLeftToSquid(Resource resource) {
    return !resource.hasQuery()
        && !resource.fileName().isEmpty()
        && resource.example().endsWith(resource.fileName())
        && resource.reply.exact()
        && resource.reply.lifetime() == Reply.NO_LIFETIME;
  }
}
