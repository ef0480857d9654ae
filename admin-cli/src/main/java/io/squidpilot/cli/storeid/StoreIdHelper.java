package io.squidpilot.cli.storeid;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.tune.Kind;
import io.squidpilot.service.admin.Tuning;
import io.squidpilot.service.internal.squid.CheckClient;
import io.squidpilot.service.internal.squid.Checks;
import io.squidpilot.service.internal.squid.Percent;
import java.io.BufferedReader;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Answers Squid's StoreID requests. Squid would wait for ever, so each gets an answer in time, and
 * on any trouble that is "no change".
 */
public final class StoreIdHelper {
  /** The name of the launcher. */
  public static final String PROGRAM = "squidpilot-store-id";

  /** The note on a request whose ID is shared. Its value is the kind of the rule. */
  public static final String NOTE = "squidpilot_shares_";

  private static final String NO_CHANGE = "ERR";
  private static final Duration TIME_LIMIT = Duration.ofSeconds(3);

  /** Leaves time to fall back on what a mirror confirmed before it went silent. */
  private static final Duration CHECK_TIME = TIME_LIMIT.minusMillis(500);

  private static final int MAX_WAITING = 256;

  private final Manifest manifest;
  private final LongFunction<Checks> squids;
  private final Duration timeLimit;
  private final Withdrawals withdrawals;
  private final LinkIds links;
  private final MirrorIds mirrors;
  private final @Nullable ChainedHelper chained;
  private final ExecutorService threads =
      new ThreadPoolExecutor(0, MAX_WAITING, 30, SECONDS, new SynchronousQueue<>());
  private final ExecutorService samplers = Executors.newCachedThreadPool();

  /** {@code squids} gives the way to a worker of Squid's, by its process number. */
  StoreIdHelper(
      Manifest manifest,
      List<String> theirCommand,
      LongFunction<Checks> squids,
      InstantSource clock,
      Duration timeLimit) {
    this.manifest = manifest;
    this.squids = squids;
    this.timeLimit = timeLimit;
    this.withdrawals = new Withdrawals(manifest.markDirectory());
    this.links = new LinkIds(withdrawals);
    this.mirrors = new MirrorIds(withdrawals, samplers, clock, manifest.workerPorts().size() == 1);
    // The hook-up's own line for purge_helper names this program, whose job is done here.
    this.chained =
        theirCommand.isEmpty() || theirCommand.get(0).endsWith("/" + PROGRAM)
            ? null
            : new ChainedHelper(
                theirCommand, manifest.theirChildren(), manifest.theirConcurrency());
  }

  /**
   * Takes the manifest's path. Squid appends the words of any later store_id_program line, which is
   * how the operator's own helper comes to follow it.
   */
  public static void main(String[] args) throws IOException {
    Manifest manifest = readOrEmpty(Path.of(args[0]));
    new StoreIdHelper(
            manifest,
            List.of(args).subList(1, args.length),
            process -> new CheckClient(manifest.addressOf(process), CHECK_TIME),
            InstantSource.system(),
            TIME_LIMIT)
        .serve(
            new BufferedReader(new InputStreamReader(System.in, ISO_8859_1)),
            new PrintStream(new FileOutputStream(FileDescriptor.out), false, ISO_8859_1));
    System.exit(0);
  }

  /** Returns when Squid has closed the pipe and all is answered. */
  @SuppressWarnings(
      "FutureReturnValueIgnored") // An answer always comes, and printing never throws.
  void serve(BufferedReader in, PrintStream out) throws IOException {
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      String[] parts = line.split(" ", 2);
      answer(parts.length < 2 ? null : HelperRequest.parse(parts[1], manifest.separator()))
          .thenAccept(
              answer -> out.writeBytes((parts[0] + " " + answer + "\n").getBytes(ISO_8859_1)));
    }
    threads.shutdown();
    try {
      threads.awaitTermination(timeLimit.toMillis(), MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    samplers.shutdown();
    if (chained != null) {
      chained.close();
    }
  }

  CompletableFuture<String> answer(@Nullable HelperRequest request) {
    if (request == null) {
      return CompletableFuture.completedFuture(NO_CHANGE);
    }
    if (request.method().equals("PURGE") && !request.key().isEmpty()) {
      return CompletableFuture.completedFuture("OK store-id=" + request.key());
    }
    if (request.url().startsWith("http://" + Checks.HELPER_HOST + "/")) {
      return CompletableFuture.completedFuture(hear(request.url()));
    }
    return later(() -> map(request));
  }

  private String hear(String url) {
    manifest.changes().stream()
        .filter(
            rule -> rule.change().kind().shares() && url.equals(Checks.WITHDRAW + rule.domain()))
        .forEach(rule -> withdrawals.add(rule.domain()));
    return url.startsWith(Checks.GREET) ? mapped(url + "/answered") : NO_CHANGE;
  }

  private String map(HelperRequest request) throws IOException, InterruptedException {
    Optional<Tuning.Applied> covering =
        manifest.changes().stream()
            .filter(rule -> rule.change().kind().shares() && rule.change().covers(request.url()))
            .filter(rule -> request.method().equals("GET") && request.anonymous())
            .findFirst();
    if (covering.isEmpty()) {
      return chained == null ? NO_CHANGE : chained.ask(request, timeLimit);
    }
    Tuning.Applied rule = covering.get();
    Kind kind = rule.change().kind();
    Checks squid = squids.apply(request.process());
    Optional<String> id = Optional.empty();
    if (!withdrawals.has(rule.domain())) {
      id =
          kind == Kind.QUERY
              ? links.idOf(request, rule, squid)
              : mirrors.idOf(request, rule, squid);
    }
    if (withdrawals.has(rule.domain())) {
      withdrawals.announce(rule.domain(), squid);
      return NO_CHANGE;
    }
    return id.map(shared -> mapped(shared) + " " + NOTE + "=" + kind.label()).orElse(NO_CHANGE);
  }

  private static Manifest readOrEmpty(Path file) {
    try {
      return Manifest.read(file);
    } catch (BadInputException e) {
      System.err.println(PROGRAM + ": " + e.getMessage() + " No URL is mapped.");
      return new Manifest(Manifest.VERSION, "", List.of(), "", "", 1, 0, List.of());
    }
  }

  private CompletableFuture<String> later(Callable<String> work) {
    CompletableFuture<String> answer = new CompletableFuture<>();
    try {
      threads.execute(
          () -> {
            try {
              answer.complete(work.call());
            } catch (Exception e) {
              answer.complete(NO_CHANGE); // Not logged, as the message might quote a signed URL.
            }
          });
    } catch (RejectedExecutionException e) {
      answer.complete(NO_CHANGE);
    }
    return answer.completeOnTimeout(NO_CHANGE, timeLimit.toMillis(), MILLISECONDS);
  }

  private static String mapped(String id) {
    return "OK store-id="
        + Percent.encode(
            id, c -> c < 0x7F && (Character.isLetterOrDigit(c) || ":/._-".indexOf(c) >= 0));
  }
}
