package io.squidpilot.service.internal.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.squidpilot.service.internal.gateway.SquidGateway.Outcome;
import io.squidpilot.service.internal.squid.AccessLogLine;
import io.squidpilot.service.internal.squid.CacheDir;
import io.squidpilot.service.internal.squid.ObjectName;
import io.squidpilot.service.internal.squid.StoreKeys;
import io.squidpilot.service.internal.squid.StoreLogLine;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What the service relies on. It runs on the fake Squid, and in the harness on each real one. */
public abstract class GatewayContract {
  protected static final String GZIP = "accept-encoding=\"gzip\"";

  /** The lines of the store log so far. */
  protected final List<String> storeLog = new CopyOnWriteArrayList<>();

  /** The lines of the access log so far. */
  protected final List<String> accessLog = new CopyOnWriteArrayList<>();

  /** A Squid with 1 MiB of disk, which refuses to purge URLs that contain "blocked". */
  protected abstract SquidGateway gateway();

  /**
   * The URL of a path, which starts with its body's length. Those with "varied" vary by encoding.
   */
  protected abstract String url(String path);

  /** Requests a URL as a client that accepts gzip. */
  protected abstract void get(String url);

  /** Makes a call on the event loop, and waits for its answer. */
  protected abstract <T> T call(Supplier<CompletableFuture<T>> call);

  protected abstract void waitUntil(BooleanSupplier condition);

  protected abstract void stopSquid();

  protected abstract void startSquid();

  @Test
  void anObjectIsLoggedListedProbedAndEvicted() {
    ObjectName name = new ObjectName(url("/5000/a?b=c"), "", "application/octet-stream");
    StoreLogLine written = store(name);
    get(name.url());
    waitUntil(() -> accessLog.size() == 2);

    assertThat(accessLog)
        .map(AccessLogLine::parse)
        .extracting(AccessLogLine::name, AccessLogLine::isHit, AccessLogLine::contentLength)
        .containsExactly(tuple(name, false, 5000L), tuple(name, true, 5000L));
    assertThat(written.bodyBytes()).isEqualTo(5000);
    assertThat(written.url()).isEqualTo(url("/5000/a?"));
    CacheDir dir = directory();
    assertThat(dir)
        .extracting(CacheDir::capacity, CacheDir::used, CacheDir::isRock)
        .containsExactly(1L << 20, 8192L, false);
    SwapState.Entry entry = gateway().list(dir).get(written.fileno());
    assertThat(entry.key()).isEqualTo(written.key());
    assertThat(gateway().describe(dir, entry)).contains(new SquidGateway.Description(name, 5000));
    assertThat(probe(name)).isEqualTo(Outcome.FOUND);

    assertThat(evict(name)).isEqualTo(Outcome.FOUND);

    awaitRelease(written);
    assertThat(directory().used()).isZero();
    assertThat(gateway().list(dir)).isEmpty();
    assertThat(List.of(probe(name), evict(name))).containsOnly(Outcome.NOT_FOUND);
    assertThat(accessLog).as("our own requests are not logged").hasSize(2);
  }

  @Test
  void aVariantAndItsMarkerAreEvictedApart() {
    ObjectName variant = new ObjectName(url("/5000/varied"), GZIP, "");
    StoreLogLine written = store(variant);
    StoreLogLine marker =
        awaitLine(line -> line.isMarker() && line.action() == StoreLogLine.Action.SWAPOUT);
    assertThat(directory().used()).isEqualTo(3 * 4096);

    assertThat(evict(variant)).isEqualTo(Outcome.FOUND);
    awaitRelease(written);
    assertThat(directory().used()).isEqualTo(4096);

    assertThat(evict(variant.asMarker())).isEqualTo(Outcome.FOUND);
    awaitRelease(marker);
  }

  @Test
  void anInvalidationDoesNotTellWhetherTheObjectWasThere() {
    ObjectName name = new ObjectName(url("/5000/a"), "", "");
    store(name);

    for (int i = 0; i < 2; i++) {
      assertThat(ask(reply -> gateway().invalidate(0, name, reply))).isEqualTo(Outcome.GONE);
      assertThat(probe(name)).isEqualTo(Outcome.NOT_FOUND);
    }
  }

  @Test
  void aRefusalIsOfOneUrlAndAClientsUrlCanBeEvicted() {
    ObjectName blocked = new ObjectName(url("/5000/blocked"), "", "");
    store(blocked);
    StoreLogLine other = store(new ObjectName(url("/5000/other"), "", ""));

    assertThat(List.of(evict(blocked), probe(blocked)))
        .containsExactly(Outcome.REFUSED, Outcome.FOUND);
    assertThat(ask(reply -> gateway().evictAsClient(0, url("/5000/other"), reply)))
        .isEqualTo(Outcome.FOUND);
    awaitRelease(other);
  }

  @Test
  void aboveItsLowMarkSquidEvictsTheLeastRecentlyUsed() {
    List<StoreLogLine> written =
        IntStream.range(0, 5)
            .mapToObj(i -> store(new ObjectName(url("/180000/" + i), "", "")))
            .toList();
    assertThat(probe(new ObjectName(url("/180000/0"), "", ""))).isEqualTo(Outcome.FOUND);

    get(url("/80000/last"));

    assertThat(
            awaitLine(line -> line.action() == StoreLogLine.Action.RELEASE && line.dir() == 0)
                .key())
        .isEqualTo(written.get(1).key());
  }

  @Test
  void aFetchIsStoredAndARestartKeepsItUnderANewIdentity() {
    ObjectName name = new ObjectName(url("/5000/fetched"), "", "");
    Fetch.Result fetched =
        call(
            () -> {
              CompletableFuture<Fetch.Result> result = new CompletableFuture<>();
              gateway().fetch(new Fetch(0, name.url(), "", 9999), bytes -> {}, result::complete);
              return result;
            });
    assertThat(fetched).isEqualTo(new Fetch.Result(200, 5000, "", false));
    awaitLine(line -> line.action() == StoreLogLine.Action.SWAPOUT);
    assertThat(call(gateway()::load).originBytes()).isPositive();
    SquidGateway.Identity before = call(gateway()::identity);

    stopSquid();
    assertThat(evict(name)).isEqualTo(Outcome.NO_ANSWER);
    assertThatThrownBy(this::directory).isInstanceOf(SquidGateway.ManagerException.class);
    startSquid();

    assertThat(call(gateway()::identity)).isNotEqualTo(before);
    assertThat(probe(name)).isEqualTo(Outcome.FOUND);
  }

  private StoreLogLine store(ObjectName name) {
    get(name.url());
    long key = new StoreKeys().of(0, false, name.url(), name.varyMark());
    return awaitLine(line -> line.action() == StoreLogLine.Action.SWAPOUT && line.key() == key);
  }

  private void awaitRelease(StoreLogLine written) {
    awaitLine(
        line -> line.action() == StoreLogLine.Action.RELEASE && line.fileno() == written.fileno());
  }

  private StoreLogLine awaitLine(Predicate<StoreLogLine> wanted) {
    waitUntil(() -> storeLog.stream().map(StoreLogLine::parse).anyMatch(wanted));
    return storeLog.stream().map(StoreLogLine::parse).filter(wanted).findFirst().orElseThrow();
  }

  private CacheDir directory() {
    return call(gateway()::usage).get(0);
  }

  private Outcome evict(ObjectName name) {
    return ask(reply -> gateway().evict(0, name, reply));
  }

  private Outcome probe(ObjectName name) {
    return ask(reply -> gateway().probe(0, name, reply));
  }

  private Outcome ask(Consumer<Consumer<SquidGateway.Result>> question) {
    return call(() -> {
          CompletableFuture<SquidGateway.Result> result = new CompletableFuture<>();
          question.accept(result::complete);
          return result;
        })
        .outcome();
  }
}
