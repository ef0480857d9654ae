package io.squidpilot.service.internal.tune;

import io.squidpilot.engine.tune.Bodies;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.internal.gateway.SquidGateway;
import io.squidpilot.service.internal.squid.Checks;
import io.squidpilot.service.internal.squid.Checks.Answer;
import io.squidpilot.service.internal.squid.Checks.Source;
import io.squidpilot.service.internal.squid.SquidRequests;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Random;

/** Reads bodies through Squid for one study, within limits on bytes and time. */
final class SquidBodies implements Bodies {
  static final String AGENT = Checks.header("User-Agent", SquidRequests.AGENT + "-tune");

  /** Passes the cache by, and leaves nothing in it, before any rule has told Squid so. */
  private static final String PAST_CACHE = "Cache-Control: no-cache, no-store\r\n";

  private static final Duration STUDY_TIME = Duration.ofSeconds(40);
  private static final Duration REQUEST_TIME = Duration.ofSeconds(10);
  private static final long MAX_HELD_BYTES = 2L << 30;
  private static final int SAMPLES = 4;
  private static final int SAMPLE_BYTES = 16 << 10;

  /** Roughly what an origin that ignores Range gets to send before the connection is closed. */
  private static final int IGNORED_RANGE_BYTES = 1 << 20;

  /** What earlier studies have read, so that it is not fetched again. */
  static final class Memory {
    private static final int MAX_HASHES = 10_000;

    private final Map<Long, String> hashes = new HashMap<>();
    private final long seed = new Random().nextLong();
  }

  private interface Reading {
    Optional<String> read() throws IOException;
  }

  private final SquidGateway gateway;
  private final Memory memory;
  private final long fetchLimit;
  private final Map<Long, Optional<String>> tried = new HashMap<>();
  private final long start = System.nanoTime();
  private long fetched;
  private long held;
  private boolean denied;

  SquidBodies(SquidGateway gateway, Memory memory, long fetchLimit) {
    this.gateway = gateway;
    this.memory = memory;
    this.fetchLimit = fetchLimit;
    if (memory.hashes.size() > Memory.MAX_HASHES) {
      memory.hashes.clear();
    }
  }

  long fetchedBytes() {
    return fetched;
  }

  /** Whether Squid's access rules refused a reading. */
  boolean wasDenied() {
    return denied;
  }

  @Override
  public Optional<String> hashHeld(Target target) {
    return once(
        "held",
        target,
        () ->
            held + target.length() > MAX_HELD_BYTES
                ? Optional.empty()
                : whole(Source.CACHE, target, ""));
  }

  @Override
  public Optional<String> hashFetched(Target target) {
    return once(
        "fetched",
        target,
        () ->
            affords(target.length()) ? whole(Source.ORIGIN, target, PAST_CACHE) : Optional.empty());
  }

  @Override
  public Optional<String> hashSamples(Target target) {
    return once("samples", target, () -> samples(target));
  }

  @Override
  public Check check(Target target) {
    Reading reading =
        () ->
            range(target, 0, 1)
                .filter(Answer::hasContent)
                .map(answer -> (answer.status() == 206 ? Check.RANGE : Check.WHOLE_BODY).name());
    return once("check", target, reading).map(Check::valueOf).orElse(Check.FAILED);
  }

  private Optional<String> whole(Source source, Target target, String headers) throws IOException {
    Answer answer =
        client().get(source, target.url(), headersOf(target) + headers, target.length() + 1);
    denied |= answer.wasDenied();
    held += source == Source.CACHE ? answer.read() : 0;
    fetched += source == Source.ORIGIN ? answer.read() : 0;
    boolean complete = answer.read() <= target.length();
    return answer.status() == 200 && complete ? Optional.of(answer.hash()) : Optional.empty();
  }

  private Optional<String> samples(Target target) throws IOException {
    long last = Math.max(0, target.length() - SAMPLE_BYTES);
    Random places = new Random(memory.seed ^ target.length());
    StringBuilder hashes = new StringBuilder();
    for (int i = 0; i < SAMPLES; i++) {
      long offset = i < 2 ? i * last : places.nextLong(last + 1);
      Optional<Answer> sample =
          range(target, offset, SAMPLE_BYTES)
              .filter(answer -> answer.status() == 206 && answer.length() == target.length());
      if (sample.isEmpty()) {
        return Optional.empty();
      }
      hashes.append(sample.get().hash(), 0, 16);
    }
    return Optional.of(hashes.toString());
  }

  private Optional<Answer> range(Target target, long offset, int bytes) throws IOException {
    if (!affords(bytes)) {
      return Optional.empty();
    }
    Answer answer =
        client().range(Source.ORIGIN, target.url(), headersOf(target) + PAST_CACHE, offset, bytes);
    denied |= answer.wasDenied();
    fetched +=
        answer.status() == 200 ? Math.min(target.length(), IGNORED_RANGE_BYTES) : answer.read();
    return Optional.of(answer);
  }

  private Optional<String> once(String way, Target target, Reading reading) {
    long key = Urls.hash(way + target);
    if (memory.hashes.containsKey(key)) {
      return Optional.of(memory.hashes.get(key));
    }
    if (!tried.containsKey(key) && System.nanoTime() - start < STUDY_TIME.toNanos()) {
      try {
        tried.put(key, reading.read());
      } catch (IOException e) {
        tried.put(key, Optional.empty());
      }
    }
    Optional<String> hash = tried.getOrDefault(key, Optional.empty());
    hash.ifPresent(known -> memory.hashes.put(key, known));
    return hash;
  }

  private boolean affords(long bytes) {
    return fetched + bytes <= fetchLimit;
  }

  private Checks client() {
    return gateway.checks(0, REQUEST_TIME);
  }

  private static String headersOf(Target target) {
    return AGENT + Checks.header("Accept-Encoding", target.encoding());
  }
}
