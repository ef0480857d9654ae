package io.squidpilot.engine.tune;

import io.squidpilot.engine.tune.Sighting.Reply;
import io.squidpilot.engine.tune.Sighting.Restriction;
import io.squidpilot.engine.tune.Sighting.Result;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Made-up traffic, in which a word stands for each body. */
final class Traffic implements Bodies {
  static final long MIB = 1 << 20;

  Analysis.Store store = new Analysis.Store(4 * MIB, 2000 * MIB, 0);
  Analysis.History history = Analysis.History.NONE;
  Check check = Check.RANGE;
  boolean readable = true;

  private final ResourceTable table = new ResourceTable(ResourceTable.DEFAULT_BYTES);
  private final Map<String, String> bodies = new HashMap<>();
  private long millis;

  /** A request under construction. As with nginx, its ETag does not depend on the content. */
  final class Get {
    private final String url;
    long length = 100_000;
    long sent = -1;
    String etag = "\"by time and size\"";
    long lifetime = Reply.NO_LIFETIME;
    String vary = "";
    Restriction restriction = Restriction.NONE;
    Result result = Result.FETCHED;
    int elapsedMillis = 1;
    boolean reload;

    private Get(String url) {
      this.url = url;
    }

    private Sighting sighting() {
      Reply reply =
          new Reply(length, true, etag, !etag.isEmpty(), lifetime, false, vary, "", restriction);
      boolean partial = sent >= 0 && result != Result.ABORTED;
      return new Sighting(
          url, result, millis, elapsedMillis, sent < 0 ? length : sent, partial, reload, reply);
    }
  }

  void get(String url, String body) {
    get(url, body, get -> {});
  }

  void get(String url, String body, Consumer<Get> details) {
    Get get = new Get(url);
    details.accept(get);
    millis += 1000;
    bodies.put(url, body);
    table.add(get.sighting());
  }

  List<TuneFinding> findings() {
    return Analysis.of(table.snapshot(), store, history, readable ? this : Bodies.NONE);
  }

  /** The changes that {@code --apply safe} would make. */
  List<Change> safeChanges() {
    return findings().stream().filter(TuneFinding::safe).map(TuneFinding::change).toList();
  }

  /** Whether the safe changes would give two URLs one entry, if their origins agreed. */
  boolean shares(String first, String second) {
    return safeChanges().stream()
        .filter(rule -> rule.kind().shares() && rule.covers(first) && rule.covers(second))
        .anyMatch(rule -> rule.sharedPartOf(first).equals(rule.sharedPartOf(second)));
  }

  @Override
  public Optional<String> hashHeld(Target target) {
    return target.length() > store.objectLimit()
        ? Optional.empty()
        : Optional.of(bodies.get(target.url()));
  }

  @Override
  public Optional<String> hashSamples(Target target) {
    return Optional.of(bodies.get(target.url()));
  }

  @Override
  public Check check(Target target) {
    return check;
  }
}
