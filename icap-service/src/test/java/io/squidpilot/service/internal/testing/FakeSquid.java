package io.squidpilot.service.internal.testing;

import io.squidpilot.engine.log.Outcome;
import io.squidpilot.engine.simulation.Result;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.internal.events.Exchange;
import io.squidpilot.service.internal.gateway.Fetch;
import io.squidpilot.service.internal.gateway.SquidGateway;
import io.squidpilot.service.internal.gateway.SwapState;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.squid.CacheDir;
import io.squidpilot.service.internal.squid.Checks;
import io.squidpilot.service.internal.squid.ObjectName;
import io.squidpilot.service.internal.squid.StoreKeys;
import io.squidpilot.service.internal.squid.VaryMarks;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * A Squid in memory, with one aufs directory and our hook-up. It stores, evicts by LRU above its
 * low mark, writes both logs, asks over ICAP, refuses and restarts. {@code GatewayContract} holds
 * it to the real one.
 */
public final class FakeSquid {
  public static final int BLOCK = 4096;
  private static final int HEAD_BYTES = 350;
  private static final int ICAP_MIN_BYTES = 10_000;

  /** A stored object. One in memory only has the file number -1. */
  private record Entry(long key, ObjectName name, long bodyBytes, int fileno, int storedAt) {
    long fileBytes() {
      return HEAD_BYTES + name.url().length() + bodyBytes;
    }

    long diskBytes() {
      return fileno < 0 ? 0 : (fileBytes() + BLOCK - 1) / BLOCK * BLOCK;
    }
  }

  /** Where the access log goes. */
  public Consumer<String> accessLog = line -> {};

  /** Where the store log goes. */
  public Consumer<String> storeLog = line -> {};

  /** The ICAP service, which answers true for a veto. */
  public Predicate<Exchange> icap = exchange -> false;

  /** The StoreID helper. */
  public UnaryOperator<String> storeId = UnaryOperator.identity();

  /** What answers the requests that compare bodies. It has none of its own. */
  public Checks checks = request -> new Checks.Answer(504, Map.of(), 0, "");

  /** The URLs whose PURGE gets a 403. */
  public Predicate<String> refusesPurgeOf = url -> false;

  /** Its cache_swap_low. */
  public int lowMark = 90;

  /** The cache_dir's min-size. Smaller objects stay in memory. */
  public long minSize;

  /** Whether private replies are stored, as under a refresh_pattern with ignore-private. */
  public boolean ignoresPrivate;

  public boolean filesReadable = true;

  /** How long it takes to act on one of our requests, and to answer. */
  public long answerMillis = 1;

  private final StoreKeys keys = new StoreKeys();
  private final Map<Long, Entry> entries = new LinkedHashMap<>();
  private final BitSet files = new BitSet();
  private final List<String> purged = new ArrayList<>();
  private final ManualClock clock;
  private final long capacity;
  private boolean running = true;
  private long used;
  private int starts;
  private int evictions;
  private long originBytes;

  public FakeSquid(ManualClock clock, long capacity) {
    this.clock = clock;
    this.capacity = capacity;
    sweep();
  }

  /** Serves a client. Returns whether it was a hit. */
  public boolean serve(Transaction client) {
    String id = storeId.apply(client.url);
    ObjectName name =
        new ObjectName(
            id,
            VaryMarks.of(client.reply.get("Vary", ""), client.request::get),
            client.reply.get("Content-Type", ""));
    boolean reload =
        (client.request.get("Cache-Control", "") + client.request.get("Pragma", ""))
            .contains("no-cache");
    boolean get = client.method.equals("GET");
    Entry held = get && !reload ? use(name) : null;
    String tag =
        reload
            ? "TCP_CLIENT_REFRESH_MISS"
            : held == null ? "TCP_MISS" : held.fileno < 0 ? "TCP_MEM_HIT" : "TCP_HIT";
    boolean vetoed = held == null && get && isJudged(client) && icap.test(client.toExchange(id));
    if (held == null) {
      originBytes += client.bodyBytes;
      release(keyOf(name));
      if (get && !vetoed && isStorable(client)) {
        store(name, client.bodyBytes);
      }
    }
    accessLog.accept(client.toLogLine(clock.millis(), tag, id, vetoed));
    return held != null;
  }

  /** Whether anything is stored under a URL, other than a Vary marker. */
  public boolean holds(String url) {
    return entries.values().stream()
        .anyMatch(entry -> entry.name.url().equals(url) && !entry.name.isMarker());
  }

  /** The URLs on disk, once for each variant. */
  public List<String> urls() {
    return entries.values().stream()
        .filter(entry -> entry.fileno >= 0 && !entry.name.isMarker())
        .map(entry -> entry.name.url())
        .toList();
  }

  /** The URL of each PURGE that has removed something. */
  public List<String> purged() {
    return purged;
  }

  public long usedBytes() {
    return used;
  }

  /** How many objects it has evicted by itself. */
  public int evictions() {
    return evictions;
  }

  public long originBytes() {
    return originBytes;
  }

  /** Stops answering, and loses what was in memory only. */
  public void stop() {
    running = false;
    entries.values().removeIf(entry -> entry.fileno < 0);
  }

  public void start() {
    running = true;
    starts++;
  }

  /** The way in for a service whose loop is this scheduler's. */
  public SquidGateway gateway(Scheduler scheduler) {
    return new Gateway(scheduler);
  }

  private static boolean isJudged(Transaction client) {
    boolean unusualVary =
        !client.reply.get("Vary", "accept-encoding").equalsIgnoreCase("accept-encoding");
    return client.status == 200
        && client.reply.contains("Content-Length")
        && !client.request.contains("Range")
        && (client.bodyBytes >= ICAP_MIN_BYTES || unusualVary);
  }

  private boolean isStorable(Transaction client) {
    String control =
        client.request.get("Cache-Control", "") + client.reply.get("Cache-Control", "");
    return client.status == 200
        && !client.aborted
        && client.hierarchy.equals("HIER_DIRECT")
        && !client.request.contains("Authorization")
        && !control.contains("no-store")
        && (ignoresPrivate || !control.contains("private"));
  }

  /** Finds an object as a request does, and makes it the most recently used. */
  private Entry use(ObjectName name) {
    if (name.isVariant() && !name.isMarker() && use(name.asMarker()) == null) {
      return null;
    }
    Entry entry = entries.remove(keyOf(name));
    if (entry != null) {
      entries.put(entry.key, entry);
    }
    return entry;
  }

  private void store(ObjectName name, long bodyBytes) {
    if (name.isVariant() && !name.isMarker() && use(name.asMarker()) == null) {
      store(name.asMarker(), 0);
    }
    boolean full = used > capacity;
    int fileno = full || bodyBytes < minSize ? -1 : files.nextClearBit(0);
    Entry entry = new Entry(keyOf(name), name, bodyBytes, fileno, (int) (clock.millis() / 1000));
    if (!full) {
      entries.put(entry.key, entry);
      used += entry.diskBytes();
    }
    if (fileno >= 0) {
      files.set(fileno);
    }
    if (full || fileno >= 0) {
      log(
          full ? "SO_FAIL" : "SWAPOUT",
          entry,
          "200 0 0 0 %s %d/%d GET %s"
              .formatted(name.contentType(), bodyBytes, bodyBytes, Urls.withoutQuery(name.url())));
    }
  }

  private boolean release(long key) {
    Entry entry = entries.remove(key);
    if (entry != null) {
      used -= entry.diskBytes();
      if (entry.fileno >= 0) {
        files.clear(entry.fileno);
      }
      log("RELEASE", entry, "? ? ? ? ?/? ?/? ? ?");
    }
    return entry != null;
  }

  private void log(String action, Entry entry, String rest) {
    storeLog.accept(
        "%d.000 %s %s %08X %016X%016X %s\n"
            .formatted(
                clock.millis() / 1000,
                action,
                entry.fileno < 0 ? "-1" : "00",
                entry.fileno,
                entry.key,
                1,
                rest));
  }

  private void sweep() {
    clock.after(1000, this::sweep);
    while (running && used >= capacity / 100 * lowMark) {
      release(
          entries.values().stream()
              .filter(entry -> entry.fileno >= 0)
              .findFirst()
              .orElseThrow()
              .key);
      evictions++;
    }
  }

  private long keyOf(ObjectName name) {
    return keys.of(0, false, name.url(), name.isMarker() ? "" : name.varyMark());
  }

  private SquidGateway.Result purge(ObjectName name) {
    if (refusesPurgeOf.test(name.url())) {
      return new SquidGateway.Result(SquidGateway.Outcome.REFUSED, 403);
    }
    boolean found = release(keyOf(name));
    if (found) {
      purged.add(name.url());
    }
    return resultOf(found, 404);
  }

  private static SquidGateway.Result resultOf(boolean found, int otherwise) {
    return found
        ? new SquidGateway.Result(SquidGateway.Outcome.FOUND, 200)
        : new SquidGateway.Result(SquidGateway.Outcome.NOT_FOUND, otherwise);
  }

  private final class Gateway implements SquidGateway {
    private final Scheduler scheduler;

    Gateway(Scheduler scheduler) {
      this.scheduler = scheduler;
    }

    @Override
    public void evict(int worker, ObjectName name, Consumer<Result> callback) {
      answer(() -> purge(name), callback);
    }

    @Override
    public void invalidate(int worker, ObjectName name, Consumer<Result> callback) {
      answer(
          () -> {
            release(keyOf(name));
            return new Result(Outcome.GONE, 504);
          },
          callback);
    }

    @Override
    public void evictAsClient(int worker, String url, Consumer<Result> callback) {
      answer(() -> purge(new ObjectName(storeId.apply(url), "", "")), callback);
    }

    @Override
    public void probe(int worker, ObjectName name, Consumer<Result> callback) {
      answer(() -> resultOf(use(name) != null, 504), callback);
    }

    @Override
    public Runnable fetch(Fetch fetch, LongConsumer onBytes, Consumer<Fetch.Result> callback) {
      // As with the harness's origin, a path that starts with a number has so many bytes.
      Transaction client = new Transaction(fetch.url(), Long.parseLong(fetch.url().split("/")[3]));
      fetch
          .headers()
          .lines()
          .map(line -> line.split(": ", 2))
          .forEach(header -> client.requestHeader(header[0], header[1]));
      scheduler.after(
          answerMillis,
          "fetching",
          () -> {
            serve(client);
            onBytes.accept(client.bodyBytes);
            callback.accept(new Fetch.Result(200, client.bodyBytes, "", false));
          });
      return () -> {};
    }

    @Override
    public Checks checks(int worker, Duration allowed) {
      return checks;
    }

    @Override
    public CompletableFuture<Identity> identity() {
      return page(() -> new Identity("5.7", "start " + starts));
    }

    @Override
    public CompletableFuture<List<CacheDir>> usage() {
      return page(
          () -> List.of(new CacheDir(0, 0, "aufs", "/cache", capacity, used, BLOCK, 2, 16, 0)));
    }

    @Override
    public CompletableFuture<Load> load() {
      return page(() -> new Load(originBytes, 0));
    }

    @Override
    public Int2ObjectMap<SwapState.Entry> list(CacheDir dir) {
      if (!filesReadable) {
        throw new UncheckedIOException(new AccessDeniedException(dir.path()));
      }
      Int2ObjectMap<SwapState.Entry> listed = new Int2ObjectOpenHashMap<>();
      entries.values().stream()
          .filter(e -> e.fileno >= 0)
          .forEach(
              e ->
                  listed.put(
                      e.fileno,
                      new SwapState.Entry(
                          e.fileno, e.key, e.fileBytes(), e.storedAt, e.storedAt, 1, 0)));
      return listed;
    }

    @Override
    public Optional<Description> describe(CacheDir dir, SwapState.Entry listed) {
      return Optional.ofNullable(entries.get(listed.key()))
          .filter(entry -> entry.fileno == listed.fileno())
          .map(entry -> new Description(entry.name, entry.bodyBytes));
    }

    private void answer(Supplier<Result> action, Consumer<Result> callback) {
      scheduler.after(
          answerMillis,
          "hearing Squid's answer",
          () -> callback.accept(running ? action.get() : new Result(Outcome.NO_ANSWER, 0)));
    }

    private <T> CompletableFuture<T> page(Supplier<T> content) {
      return CompletableFuture.supplyAsync(
          () -> {
            if (!running) {
              throw new ManagerException(0, "connection refused");
            }
            return content.get();
          },
          task -> scheduler.after(1, "reading a manager page", task));
    }
  }
}
