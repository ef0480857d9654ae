package io.squidpilot.engine.tune;

import io.squidpilot.engine.tune.Resource.Event;
import io.squidpilot.engine.url.Urls;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One reason for misses. No text here holds a value from a query.
 *
 * @param bytes what the cure would have saved of the remembered traffic
 * @param applicable whether {@code tune --apply} can make the change
 * @param safe whether {@code tune --apply safe} does
 * @param lines the change, as lines of squid.conf
 * @param risk what the change may cost; without a change, what the operator could do
 */
public record TuneFinding(
    String id,
    String kind,
    long bytes,
    long requests,
    boolean applicable,
    boolean safe,
    String summary,
    String evidence,
    List<String> examples,
    List<String> lines,
    String risk,
    @Nullable Change change) {
  private static final int EXAMPLES = 3;

  /** The same finding, for the operator to act on by hand. */
  public TuneFinding withheld(String reason) {
    return new TuneFinding(
        id, kind, bytes, requests, false, false, summary, evidence, examples, lines, reason, null);
  }

  /** The same finding, to be applied only by its ID. */
  public TuneFinding unsafe(String reason) {
    return new TuneFinding(
        id,
        kind,
        bytes,
        requests,
        applicable,
        false,
        summary,
        evidence,
        examples,
        lines,
        reason + " " + risk,
        change);
  }

  /** What has been seen, before it is known what can be done about it. */
  record Draft(
      Kind kind,
      long bytes,
      long requests,
      String summary,
      String evidence,
      Collection<Resource> seen) {

    TuneFinding explained(String advice) {
      return finish(Change.idOf(kind, summary), false, List.of(), advice, null);
    }

    TuneFinding cured(Change change, boolean safe, String risk) {
      if (!change.canBeWritten()) {
        return explained("These URLs hold a token, or characters that squid.conf cannot take.");
      }
      List<String> lines =
          Stream.concat(change.firstLines().stream(), change.lastLines().stream()).toList();
      return finish(change.id(), safe, lines, risk, change);
    }

    private TuneFinding finish(
        String id, boolean safe, List<String> lines, String risk, @Nullable Change change) {
      List<String> examples =
          seen.stream()
              .sorted(
                  Comparator.comparingLong((Resource each) -> -each.bytes(Event.FETCH))
                      .thenComparing(each -> each.url))
              .map(each -> Urls.toTyped(each.example()))
              .distinct()
              .limit(EXAMPLES)
              .toList();
      return new TuneFinding(
          id,
          kind.label(),
          bytes,
          requests,
          change != null,
          safe,
          summary,
          evidence,
          examples,
          lines,
          risk,
          change);
    }
  }
}
