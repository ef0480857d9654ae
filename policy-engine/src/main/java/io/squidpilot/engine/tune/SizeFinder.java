package io.squidpilot.engine.tune;

import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.tune.Resource.Event;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Finds the files that Squid does not store: too large, fetched in ranges, or broken off. */
final class SizeFinder {
  /** One object may take this part of the disk at most. */
  private static final int DISK_SHARES = 4;

  /** Whole files must cost this much less than their ranges did, since habits change. */
  private static final double RANGE_MARGIN = 1.5;

  private final List<Resource> all;
  private final List<Resource> storable;
  private final Analysis.Store store;
  private final Function<Resource, String> nameOf;

  /** {@code nameOf} gives the name under which a resource would be stored once it is shared. */
  SizeFinder(List<Resource> resources, Analysis.Store store, Function<Resource, String> nameOf) {
    this.all = resources;
    this.storable = resources.stream().filter(Resource::isReusable).toList();
    this.store = store;
    this.nameOf = nameOf;
  }

  List<TuneFinding> find() {
    List<TuneFinding> findings = new ArrayList<>();
    tooLarge().ifPresent(findings::add);
    aborted().ifPresent(findings::add);
    Groups.by(
            storable.stream().filter(each -> each.count(Event.RANGE) > 0 && each.isShareable()),
            Groups::broadScopeOf)
        .forEach((scope, ranged) -> ranges(scope, ranged).ifPresent(findings::add));
    return findings;
  }

  private Optional<TuneFinding> tooLarge() {
    Stream<Resource> large =
        storable.stream()
            .filter(each -> each.length() > store.objectLimit() && !each.changed)
            .filter(each -> each.count(Event.FETCH) > each.count(Event.RANGE));
    List<List<Resource>> repeated =
        bodies(large).stream()
            .filter(copies -> Groups.surplus(copies) > Groups.largest(copies) / 2)
            .toList();
    if (repeated.isEmpty()) {
      return Optional.empty();
    }
    List<List<Resource>> fitting =
        repeated.stream().filter(copies -> fits(Groups.largest(copies))).toList();
    List<List<Resource>> counted = fitting.isEmpty() ? repeated : fitting;
    List<Resource> seen = counted.stream().flatMap(List::stream).toList();
    var draft =
        new TuneFinding.Draft(
            Kind.TOO_LARGE,
            counted.stream().mapToLong(Groups::surplus).sum(),
            Groups.count(seen, Event.FETCH),
            "Objects over " + Units.bytes(store.objectLimit()) + " are never stored.",
            "%s of up to %s came from origins more than once."
                .formatted(
                    Units.count(counted.size(), "object"), Units.bytes(Groups.largest(seen))),
            seen);
    return Optional.of(
        fitting.isEmpty()
            ? draft.explained(
                "Each would take over a quarter of the disk. Give Squid a larger cache_dir first.")
            : draft.cured(
                Change.ofSize(
                    Kind.TOO_LARGE,
                    Scope.EVERYTHING,
                    limitFor(Groups.largest(seen)),
                    store.objectLimit()),
                true,
                "Large objects take room from small ones, so on a full disk fewer requests may be"
                    + " hits."));
  }

  private Optional<TuneFinding> ranges(Scope scope, List<Resource> ranged) {
    Collection<List<Resource>> bodies = bodies(ranged.stream());
    long pieces = Groups.bytes(ranged, Event.RANGE);
    long wholes = bodies.stream().mapToLong(Groups::largest).sum();
    boolean measured = ranged.stream().allMatch(each -> each.reply.exact());
    if (Groups.count(ranged, Event.RANGE) <= bodies.size() || (measured && pieces <= wholes)) {
      return Optional.empty();
    }
    var draft =
        new TuneFinding.Draft(
            Kind.RANGE,
            measured ? pieces - wholes : pieces,
            Groups.count(ranged, Event.RANGE),
            "Files are fetched in ranges, which Squid does not store: " + scope.words() + ".",
            "Ranges of %s cost %s. %s"
                .formatted(
                    Units.count(bodies.size(), "file"),
                    Units.bytes(pieces),
                    measured
                        ? "The whole files have " + Units.bytes(wholes) + "."
                        : "Their lengths are not known."),
            ranged);
    if (!measured) {
      return Optional.of(
          draft.explained(
              "Whether whole files would cost less shows only while squidpilot is attached."));
    }
    if (all.stream().anyMatch(each -> isRangedInVain(each) && scope.covers(each.url))) {
      return Optional.of(
          draft.explained(
              "Some files there change or cannot be stored, and would be fetched whole for each"
                  + " range."));
    }
    long largest = Groups.largest(ranged);
    if (!fits(largest)) {
      return Optional.of(
          draft.explained("One of them would take over a quarter of the disk, or there is none."));
    }
    return Optional.of(
        draft.cured(
            Change.ofSize(Kind.RANGE, scope, limitFor(largest), store.objectLimit()),
            (double) pieces >= RANGE_MARGIN * (double) wholes,
            "Squid fetches each such file whole, and the first client waits until its range has"
                + " come. That costs bytes where clients read only a little of a file."));
  }

  /** The cure leaves out requests with credentials. */
  private static boolean isRangedInVain(Resource resource) {
    return resource.count(Event.RANGE) > 0
        && resource.reply.restriction() != Sighting.Restriction.AUTHORIZED
        && (resource.changed || !resource.isReusable());
  }

  private Optional<TuneFinding> aborted() {
    List<Resource> repeated =
        storable.stream()
            .filter(
                each -> each.count(Event.ABORT) > 0 && each.count(Event.FETCH) > 1 && !each.changed)
            .filter(
                each ->
                    each.bytes(Event.FETCH) > each.length()
                        && (each.length() <= store.objectLimit() || fits(each.length())))
            .toList();
    if (repeated.isEmpty()) {
      return Optional.empty();
    }
    long largest = Groups.largest(repeated);
    return Optional.of(
        new TuneFinding.Draft(
                Kind.ABORTED,
                repeated.stream()
                    .mapToLong(
                        each -> Math.min(each.bytes(Event.ABORT), Groups.surplus(List.of(each))))
                    .sum(),
                Groups.count(repeated, Event.ABORT),
                "Downloads are broken off, and then start again from nothing.",
                "That happened to %s of up to %s."
                    .formatted(Units.count(repeated.size(), "file"), Units.bytes(largest)),
                repeated)
            .cured(
                Change.ofSize(
                    Kind.ABORTED,
                    Scope.EVERYTHING,
                    2 * Long.highestOneBit(Math.max(largest, 1 << 20)),
                    store.objectLimit()),
                false,
                "For every host, Squid finishes a download that its client has left, if no more"
                    + " than this remains. Those bytes are lost if nobody asks again."));
  }

  private Collection<List<Resource>> bodies(Stream<Resource> resources) {
    return Groups.by(resources, nameOf).values();
  }

  private boolean fits(long length) {
    return length < store.diskBytes() / DISK_SHARES;
  }

  /** Leaves room for later versions to grow. */
  private long limitFor(long largest) {
    long roomy = 16 * Long.highestOneBit(Math.max(largest, 1 << 20));
    return Math.min(roomy, store.diskBytes() / DISK_SHARES);
  }
}
