package io.squidpilot.engine.tune;

import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.tune.Resource.Event;
import io.squidpilot.engine.tune.Sighting.Restriction;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Turns remembered traffic into findings, the largest first. */
public final class Analysis {
  static final String NEEDS_PROOF =
      "Nothing is shared until the bodies have been compared. That needs squidpilot attached, and"
          + " copies that Squid holds or that fit into --fetch-limit.";

  private static final int MAX_PER_KIND = 20;

  /**
   * What Squid can store.
   *
   * @param objectLimit its maximum_object_size
   * @param diskBytes the size of its largest cache_dir: 0 if it has none, and {@link #UNKNOWN_DISK}
   *     for a log
   * @param gainOfDoubleDisk the bytes that twice the disk would have saved
   */
  public record Store(long objectLimit, long diskBytes, long gainOfDoubleDisk) {
    public static final long DEFAULT_OBJECT_LIMIT = 4 << 20;
    public static final long UNKNOWN_DISK = Long.MAX_VALUE;
  }

  /**
   * What has been done before.
   *
   * @param withdrawn the rules that a contradiction has ended, undone since or not
   */
  public record History(List<Change> applied, List<Change> withdrawn) {
    public static final History NONE = new History(List.of(), List.of());
  }

  private Analysis() {}

  /** Leaves out what an applied change already cures. Blocks while it reads bodies. */
  public static List<TuneFinding> of(
      ResourceTable.Snapshot traffic, Store store, History history, Bodies bodies) {
    List<Change> applied = history.applied();
    List<Resource> resources =
        traffic.resources().stream().sorted(Comparator.comparing(each -> each.url)).toList();
    Comparer comparer = new Comparer(bodies);
    List<TuneFinding> findings = new ArrayList<>(new QueryFinder(comparer).find(resources));
    findings.addAll(new MirrorFinder(comparer, resources, applied).find());
    findings.replaceAll(finding -> distrust(finding, history.withdrawn()));
    List<Change> sharing =
        Stream.concat(
                applied.stream(),
                findings.stream()
                    .filter(TuneFinding::safe)
                    .map(TuneFinding::change)
                    .filter(Objects::nonNull))
            .filter(change -> change.kind().shares())
            .toList();
    findings.addAll(new SizeFinder(resources, store, each -> nameOf(each, sharing)).find());
    findings.addAll(new RepeatFinder(resources, store).find());
    findings.addAll(tunnels(resources));
    findings.addAll(restricted(resources));
    disk(traffic, store).ifPresent(findings::add);
    Stream<TuneFinding> open =
        findings.stream()
            .filter(finding -> !isCured(finding, applied))
            .sorted(
                Comparator.comparingLong((TuneFinding each) -> -each.bytes())
                    .thenComparing(TuneFinding::id));
    return Groups.by(open, TuneFinding::kind).values().stream()
        .flatMap(ofKind -> ofKind.stream().limit(MAX_PER_KIND))
        .sorted(Comparator.comparingLong(each -> -each.bytes()))
        .toList();
  }

  /** The contradiction itself is in no copy that Squid still holds, since those were purged. */
  private static TuneFinding distrust(TuneFinding finding, List<Change> withdrawn) {
    Change change = finding.change();
    return change != null
            && withdrawn.stream()
                .anyMatch(
                    old -> old.kind() == change.kind() && old.scope().overlaps(change.scope()))
        ? finding.unsafe("A rule for some of these URLs was contradicted and withdrawn.")
        : finding;
  }

  private static boolean isCured(TuneFinding finding, List<Change> applied) {
    Change change = finding.change();
    return change != null && applied.stream().anyMatch(done -> done.includes(change));
  }

  private static String nameOf(Resource resource, List<Change> sharing) {
    return sharing.stream()
        .filter(rule -> rule.covers(resource.url))
        .findFirst()
        .map(rule -> rule.id() + rule.sharedPartOf(resource.url))
        .orElse(resource.url);
  }

  private static List<TuneFinding> tunnels(List<Resource> resources) {
    return resources.stream()
        .filter(each -> each.tunnel)
        .map(
            tunnel ->
                new TuneFinding.Draft(
                        Kind.TUNNEL,
                        tunnel.bytes(Event.FETCH),
                        tunnel.count(Event.FETCH),
                        "Traffic with "
                            + tunnel.example()
                            + " is tunnelled, so Squid cannot cache it.",
                        "%s carried it. How much of it repeats cannot be seen."
                            .formatted(Units.count(tunnel.count(Event.FETCH), "tunnel")),
                        List.of())
                    .explained(
                        "Bumping needs a Squid built with OpenSSL, an authority of your own that"
                            + " every client trusts, and ssl_bump rules as in"
                            + " conf-examples/tls-bumping. It breaks clients that pin a"
                            + " certificate, and lets Squid read their secrets."))
        .toList();
  }

  private static List<TuneFinding> restricted(List<Resource> resources) {
    Stream<Resource> repeated =
        resources.stream()
            .filter(each -> !each.reply.restriction().isStorable() && each.count(Event.FETCH) > 1);
    return Groups.by(repeated, each -> Scope.siteOf(each.url) + each.reply.restriction())
        .values()
        .stream()
        .map(seen -> restricted(seen.get(0).reply.restriction(), seen))
        .toList();
  }

  private static TuneFinding restricted(Restriction restriction, List<Resource> seen) {
    Kind kind = Kind.valueOf(restriction.name());
    String reason =
        kind == Kind.AUTHORIZED ? "answer requests with credentials" : "are marked " + kind.label();
    return new TuneFinding.Draft(
            kind,
            seen.stream().mapToLong(each -> Groups.surplus(List.of(each))).sum(),
            Groups.count(seen, Event.FETCH),
            "Replies from %s %s, so Squid does not store them."
                .formatted(Scope.siteOf(seen.get(0).example()), reason),
            Units.count(seen.size(), "URL") + " came more than once.",
            seen)
        .explained(
            "Overriding that can hand one user's data to another. If the content is the same for"
                + " everyone, have the origin mark it public, or run a mirror that checks"
                + " credentials.");
  }

  private static Optional<TuneFinding> disk(ResourceTable.Snapshot traffic, Store store) {
    if (store.diskBytes() == 0) {
      List<Resource> repeated =
          traffic.resources().stream()
              .filter(each -> each.isStorable() && each.count(Event.REFETCH) > 0)
              .toList();
      return Optional.of(
          new TuneFinding.Draft(
                  Kind.DISK,
                  Groups.bytes(repeated, Event.REFETCH),
                  Groups.count(repeated, Event.REFETCH),
                  "Squid has no disk cache, and keeps only small objects in memory.",
                  repeated.isEmpty()
                      ? "Squid reports no cache_dir."
                      : Units.count(repeated.size(), "unchanged object") + " came again.",
                  repeated)
              .explained(
                  "Add a line such as 'cache_dir aufs /var/spool/squid 10000 16 256' to squid.conf."
                      + " Then stop Squid, run 'squid -z', and start it."));
    }
    if (store.gainOfDoubleDisk() <= traffic.originBytes() / 50) {
      return Optional.empty();
    }
    return Optional.of(
        new TuneFinding.Draft(
                Kind.DISK,
                store.gainOfDoubleDisk(),
                0,
                "The disk is too small.",
                "A shadow cache of twice the size served that much more.",
                List.of())
            .explained(
                "Raise the size in the cache_dir line. 'squidpilot status' shows what other sizes"
                    + " gain."));
  }
}
