package io.squidpilot.service.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.squidpilot.service.admin.Choice;
import io.squidpilot.service.admin.Explanation;
import io.squidpilot.service.admin.Json;
import io.squidpilot.service.admin.Listed;
import io.squidpilot.service.admin.Operation;
import io.squidpilot.service.admin.Reloaded;
import io.squidpilot.service.admin.RuleList;
import io.squidpilot.service.admin.RuleText;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.admin.Answer;
import io.squidpilot.service.internal.events.RequestObserver;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.squid.AccessLogLine;
import io.squidpilot.service.internal.store.Journals;
import io.squidpilot.service.internal.store.StateDirectory;
import io.squidpilot.service.internal.testing.FakeSquid;
import io.squidpilot.service.internal.testing.ManualClock;
import io.squidpilot.service.internal.testing.ManualScheduler;
import io.squidpilot.service.internal.testing.Transaction;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The whole service beside a {@link FakeSquid}, on a clock that the test moves and without sockets.
 */
public final class TestService implements AutoCloseable {
  public final ManualClock clock = new ManualClock();
  public final FakeSquid squid;

  /** When each access log line arrives. It may never, or twice. */
  public Consumer<Runnable> accessLogPath = delivery -> clock.after(0, delivery);

  /** The same for the store log. */
  public Consumer<Runnable> storeLogPath = accessLogPath;

  /** How many faults of its own the service is meant to meet. */
  public int expectedErrors;

  private final Path home;
  private Path stateDir;
  private Running running;

  private record Running(
      Service service,
      ManualScheduler scheduler,
      Health health,
      Journals journals,
      StateDirectory directory) {}

  /** Starts with so many blocks of disk and these lines of configuration, and waits for Squid. */
  public TestService(Path home, int blocks, String... configuration) {
    this.home = home;
    this.stateDir = home.resolve("state");
    this.squid = new FakeSquid(clock, (long) blocks * FakeSquid.BLOCK);
    squid.icap = exchange -> running != null && running.service.admission.vetoes(exchange);
    squid.accessLog =
        line ->
            accessLogPath.accept(
                () -> deliver(service -> service.accessLog.accept(AccessLogLine.parse(line))));
    squid.storeLog =
        line -> storeLogPath.accept(() -> deliver(service -> service.storeLog.accept(0, line)));
    configure(configuration);
    start();
  }

  /** A URL on a.test whose body takes exactly so many blocks. */
  public static String url(int blocks, String name) {
    return "http://a.test/" + (blocks * FakeSquid.BLOCK - FakeSquid.BLOCK / 2) + "/" + name;
  }

  /** A request for a URL whose path starts with the length of its body. */
  public static Transaction request(String url) {
    return new Transaction(url, Long.parseLong(url.split("/")[3]));
  }

  /** Has Squid serve a request, and gives the service a moment. Returns whether it was a hit. */
  public boolean serve(Transaction request) {
    boolean hit = squid.serve(request);
    clock.advance(20);
    return hit;
  }

  public boolean get(String url) {
    return serve(request(url));
  }

  /** Fetches so many new objects of ten blocks. */
  public List<String> fill(String prefix, int count) {
    List<String> urls = IntStream.range(0, count).mapToObj(i -> url(10, prefix + i)).toList();
    urls.forEach(this::get);
    return urls;
  }

  /** The rows of an admin operation, asked as the CLI would. */
  public <Q, R> List<R> rows(Operation<Q, R> operation, Q question) {
    List<R> rows = new ArrayList<>();
    Answer<R> answer = rows::add;
    clock.await(
        running.service.commands.call(operation.name() + " " + Json.write(question), answer));
    return rows;
  }

  /** The last of those rows. */
  public <Q, R> R ask(Operation<Q, R> operation, Q question) {
    List<R> rows = rows(operation, question);
    return rows.get(rows.size() - 1);
  }

  public void observe(RequestObserver observer) {
    running.service.observers.add(observer);
  }

  public Status status() {
    return running.service.status.get();
  }

  public long count(Counter counter) {
    return running.health.get(counter);
  }

  public Explanation why(String url) {
    return ask(Explanation.WHY, new Explanation.Question(url));
  }

  /** Everything that the catalog has on disk. */
  public List<Listed> list() {
    return rows(
        Listed.LIST, new Listed.Query(new Choice(List.of(), List.of()), null, Integer.MAX_VALUE));
  }

  /** Adds a pin or an exception. */
  public RuleList add(Operation<RuleList.Change, RuleList> list, String kind, String value) {
    return ask(list, new RuleList.Change(List.of(new RuleText(kind, value, 0)), List.of()));
  }

  public RuleList remove(Operation<RuleList.Change, RuleList> list, String kind, String value) {
    return ask(list, new RuleList.Change(List.of(), List.of(new RuleText(kind, value, 0))));
  }

  /** Writes the configuration that the next start or reload reads. */
  public void configure(String... lines) {
    try {
      Files.write(home.resolve("squidpilot.toml"), List.of(lines));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Reloaded reload(String... configuration) {
    configure(configuration);
    return ask(Reloaded.RELOAD, new Operation.Nothing());
  }

  public void start() {
    Path file = home.resolve("squidpilot.toml");
    Health health = new Health(clock);
    ManualScheduler scheduler = new ManualScheduler(clock, health);
    StateDirectory directory = StateDirectory.open(stateDir);
    Journals journals = new Journals(directory, scheduler, health);
    Service service =
        new Service(
            new Service.Host(file, directory, journals, port -> 1, reload -> {}),
            squid.gateway(scheduler),
            new LiveConfig(Config.load(file)),
            scheduler,
            health);
    running = new Running(service, scheduler, health, journals, directory);
    service.start();
    clock.advance(1500);
  }

  /** Stops cleanly, and fails the test if the service has met a fault of its own. */
  public void stop() {
    Running ended = running;
    running = null;
    ended.scheduler.stop();
    ended.journals.close();
    ended.directory.close();
    assertThat(ended.health.get(Counter.INTERNAL_ERRORS))
        .as("internal errors")
        .isEqualTo(expectedErrors);
  }

  /** Ends as with kill -9: the next start finds the files as they are now. */
  public void kill() {
    try (Stream<Path> files = Files.list(stateDir)) {
      stateDir = Files.createTempDirectory(home, "state");
      for (Path file : files.toList()) {
        Files.copy(file, stateDir.resolve(file.getFileName()));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    stop();
  }

  @Override
  public void close() {
    if (running != null) {
      stop();
    }
  }

  private void deliver(Consumer<Service> line) {
    if (running != null) {
      line.accept(running.service);
    }
  }
}
