package io.squidpilot.service.internal.gateway;

import io.netty.handler.codec.DateFormatter;
import io.squidpilot.service.internal.squid.CacheDir;
import io.squidpilot.service.internal.squid.Checks;
import io.squidpilot.service.internal.squid.ObjectName;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Date;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/**
 * Everything that the service asks of Squid. Each answer comes once, on the event loop, and after
 * the call has returned. Only the checks, and the two methods that read Squid's files, block.
 */
public interface SquidGateway {
  /** How a request about one object ended. */
  enum Outcome {
    FOUND,
    NOT_FOUND,
    /** Squid does not say whether it had the object, and its store log may not either. */
    GONE,
    /** Squid cannot read the object's name. */
    BAD_NAME,
    REFUSED,
    NO_ANSWER
  }

  /** An outcome, with the HTTP status to quote to the operator. */
  record Result(Outcome outcome, int status) {
    /** Whether Squid did not look for the object, although it could read the name. */
    public boolean isFailure() {
      return outcome == Outcome.REFUSED || outcome == Outcome.NO_ANSWER;
    }
  }

  /** Which Squid answers. The start time changes when it restarts. */
  record Identity(String version, String startTime) {
    /** In epoch seconds, or 0 if it cannot be read. */
    public long startedAt() {
      Date parsed = DateFormatter.parseHttpDate(startTime);
      return parsed == null ? 0 : parsed.toInstant().getEpochSecond();
    }
  }

  /** What Squid has taken from origins and from the processor since it started. */
  record Load(double originBytes, double cpuSeconds) {}

  /** What an object's file says of it. The length is -1 if it is not known. */
  record Description(ObjectName name, long bodyBytes) {}

  /** Fails the answer of the cache manager. The status is 0 if there was none. */
  final class ManagerException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int status;

    public ManagerException(int status, String message) {
      super(message);
      this.status = status;
    }

    public int status() {
      return status;
    }
  }

  /** Removes exactly one object. Its space is free only once the store log says so. */
  void evict(int worker, ObjectName name, Consumer<Result> callback);

  /** Drops a worker's copy of an object in memory or, if there is none, frees its rock slots. */
  void invalidate(int worker, ObjectName name, Consumer<Result> callback);

  /** Removes whatever a client would be served for a URL, which Squid's helpers may rename. */
  void evictAsClient(int worker, String url, Consumer<Result> callback);

  /** Asks whether an object is held, without reaching its origin. Squid counts it as a use. */
  void probe(int worker, ObjectName name, Consumer<Result> callback);

  /**
   * Has Squid fetch a URL, and tells of the body's bytes as they come. Returns what abandons it.
   */
  Runnable fetch(Fetch fetch, LongConsumer onBytes, Consumer<Fetch.Result> callback);

  /** A way to read bodies through a worker, for so long. Its calls block. */
  Checks checks(int worker, Duration allowed);

  CompletableFuture<Identity> identity();

  CompletableFuture<List<CacheDir>> usage();

  CompletableFuture<Load> load();

  /** What a directory holds, by file number. Throws {@link UncheckedIOException} if unreadable. */
  Int2ObjectMap<SwapState.Entry> list(CacheDir dir);

  /** Describes a listed object, unless its file is half written, deleted or reused. */
  Optional<Description> describe(CacheDir dir, SwapState.Entry entry);
}
