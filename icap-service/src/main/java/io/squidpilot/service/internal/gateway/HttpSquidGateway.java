package io.squidpilot.service.internal.gateway;

import io.netty.channel.EventLoop;
import io.squidpilot.engine.log.Outcome;
import io.squidpilot.engine.simulation.Result;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.squid.CacheDir;
import io.squidpilot.service.internal.squid.CheckClient;
import io.squidpilot.service.internal.squid.Checks;
import io.squidpilot.service.internal.squid.ManagerInfo;
import io.squidpilot.service.internal.squid.ObjectName;
import io.squidpilot.service.internal.squid.SquidClient;
import io.squidpilot.service.internal.squid.SquidRequests;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reaches a real Squid: over its proxy ports, and by reading its cache directories. */
public final class HttpSquidGateway implements SquidGateway {
  private static final Pattern ORIGIN_KB =
      Pattern.compile("(?m)^server\\.all\\.kbytes_in = (\\d+)");
  private static final Pattern CPU_TIME = Pattern.compile("(?m)^cpu_time = (\\d+(\\.\\d+)?)");

  private final EventLoop loop;
  private final LiveConfig config;
  private final List<SquidClient> workers;

  /** Has connections of its own, so that a poll never waits behind purges. */
  private final SquidClient manager;

  public HttpSquidGateway(EventLoop loop, LiveConfig config) {
    this.loop = loop;
    this.config = config;
    this.workers =
        config.current().workerProxies().stream()
            .map(proxy -> new SquidClient(loop, proxy))
            .toList();
    this.manager = new SquidClient(loop, config.get(Settings.PROXY));
  }

  @Override
  public void evict(int worker, ObjectName name, Consumer<Result> callback) {
    String request =
        name.isMarker()
            ? SquidRequests.purgeMarker(name)
            : SquidRequests.purge(name, config.get(Settings.PURGE_HELPER));
    send(worker, request, 404, callback);
  }

  @Override
  public void invalidate(int worker, ObjectName name, Consumer<Result> callback) {
    send(
        worker,
        SquidRequests.invalidate(name),
        504,
        reply -> callback.accept(reply.status() == 504 ? new Result(Outcome.GONE, 504) : reply));
  }

  @Override
  public void evictAsClient(int worker, String url, Consumer<Result> callback) {
    send(worker, SquidRequests.purgeAsClient(url), 404, callback);
  }

  @Override
  public void probe(int worker, ObjectName name, Consumer<Result> callback) {
    send(worker, SquidRequests.probe(name), 504, callback);
  }

  @Override
  public Runnable fetch(Fetch fetch, LongConsumer onBytes, Consumer<Fetch.Result> callback) {
    Transfer transfer = new Transfer(loop, fetch, onBytes);
    transfer.start(config.current().workerProxies().get(fetch.worker()), callback);
    return () -> transfer.abandon("it is no longer wanted");
  }

  @Override
  public Checks checks(int worker, Duration allowed) {
    return new CheckClient(config.current().workerProxies().get(worker), allowed);
  }

  @Override
  public CompletableFuture<Identity> identity() {
    return page("info")
        .thenApply(page -> new Identity(ManagerInfo.version(page), ManagerInfo.startTime(page)));
  }

  @Override
  public CompletableFuture<List<CacheDir>> usage() {
    return page("storedir").thenApply(CacheDir::parseAll);
  }

  @Override
  public CompletableFuture<Load> load() {
    return page("counters")
        .thenApply(page -> new Load(1024 * number(ORIGIN_KB, page), number(CPU_TIME, page)));
  }

  @Override
  public Int2ObjectMap<SwapState.Entry> list(CacheDir dir) {
    try {
      if (dir.isRock()) {
        try (RockFile file = new RockFile(dir)) {
          return file.list();
        }
      }
      try (InputStream in = Files.newInputStream(Path.of(dir.indexFile()))) {
        return SwapState.read(new BufferedInputStream(in, 1 << 16));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public Optional<Description> describe(CacheDir dir, SwapState.Entry entry) {
    try {
      return Optional.ofNullable(readHead(dir, entry))
          .filter(file -> file.key() == entry.key())
          .map(
              file ->
                  new Description(
                      file.name(),
                      file.bodyStart() < 0 ? -1 : entry.fileBytes() - file.bodyStart()));
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private static @Nullable SwapFile readHead(CacheDir dir, SwapState.Entry entry)
      throws IOException {
    if (dir.isRock()) {
      try (RockFile file = new RockFile(dir)) {
        return file.head(entry);
      }
    }
    try (InputStream in = Files.newInputStream(SwapFile.locate(dir, entry.fileno()))) {
      return SwapFile.read(in);
    }
  }

  private void send(int worker, String request, int notFound, Consumer<Result> callback) {
    workers
        .get(Math.min(worker, workers.size() - 1))
        .send(
            request,
            reply ->
                callback.accept(new Result(outcomeOf(reply.status(), notFound), reply.status())));
  }

  private static Outcome outcomeOf(int status, int notFound) {
    return switch (status) {
      case 0 -> Outcome.NO_ANSWER;
      case 200 -> Outcome.FOUND;
      case 400, 414 -> Outcome.BAD_NAME;
      default -> status == notFound ? Outcome.NOT_FOUND : Outcome.REFUSED;
    };
  }

  private CompletableFuture<String> page(String name) {
    CompletableFuture<String> page = new CompletableFuture<>();
    manager.send(
        SquidRequests.manager(name, config.get(Settings.MANAGER_PASSWORD)),
        reply -> {
          if (reply.status() == 200) {
            page.complete(reply.body());
          } else {
            page.completeExceptionally(new ManagerException(reply.status(), reply.body()));
          }
        });
    return page;
  }

  private static double number(Pattern pattern, String page) {
    Matcher found = pattern.matcher(page);
    return found.find() ? Double.parseDouble(found.group(1)) : -1;
  }
}
