package io.squidpilot.harness.differential;

import static java.util.concurrent.CompletableFuture.runAsync;
import static java.util.concurrent.CompletableFuture.supplyAsync;

import io.netty.util.concurrent.DefaultThreadFactory;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.harness.differential.Trial.Disk;
import io.squidpilot.harness.differential.Trial.Outage;
import io.squidpilot.harness.rig.Ports;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.service.health.Counter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.UnaryOperator;

/** Runs a {@link Trial} on Squid alone and on Squid attached. */
public final class Comparison implements AutoCloseable {
  /** More than a full disk holds, so that a newcomer has to beat objects that were hit. */
  private static final int REGULARS = 24;

  private final ExecutorService threads =
      Executors.newCachedThreadPool(new DefaultThreadFactory("visit", true));
  private final Trial trial;
  private final Site alone;
  private final Site attached;

  public Comparison(String squid, Trial trial) {
    this.trial = trial;
    alone = new Site(squid, trial);
    attached = new Site(squid, trial);
  }

  /** Returns each way in which the attached Squid did worse. */
  public List<String> run(long seed) {
    return run(seed, Habit.values().length, UnaryOperator.identity());
  }

  /** The same with a part of the traffic, and after an edit to the hook-up. */
  public List<String> runBriefly(long seed, UnaryOperator<String> edit) {
    return run(seed, 2, edit);
  }

  private List<String> run(long seed, int habits, UnaryOperator<String> edit) {
    start(edit);
    List<String> harms = new ArrayList<>(compare(Exchange.some("up", habits, seed)));
    Rig rig = attached.rig();
    // Or the service may have had no part in the traffic.
    Counter proof = trial.disk() == Disk.FULL ? Counter.PURGES : Counter.STORED;
    rig.awaitStatus(status -> status.count(proof) > 0);
    if (rig.pilot().status().count(Counter.INTERNAL_ERRORS) > 0) {
      harms.add("The service had internal errors:\n" + rig.pilot().log());
    }
    if (trial.outage() == Outage.FROZEN) {
      Processes.signal(rig.pilot().process(), "STOP");
    } else {
      rig.pilot().stop();
    }
    harms.addAll(compare(Exchange.some(Choices.nameOf(trial.outage()), habits, seed)));
    rig.squid()
        .log()
        .lines()
        .filter(line -> line.contains("assertion failed") || line.contains("FATAL"))
        .forEach(harms::add);
    return harms;
  }

  @Override
  public void close() {
    threads.shutdownNow();
    alone.close();
    attached.close();
  }

  private void start(UnaryOperator<String> edit) {
    CompletableFuture<Void> other = runAsync(alone.rig()::startSquidAlone, threads);
    Rig rig = attached.rig();
    if (trial.has(Setting.WORKERS)) {
      rig.pilotLines("squid.worker_ports = " + List.of(Ports.free(), Ports.free()));
    }
    if (trial.outage() == Outage.STOPPED) {
      // On a busy machine, Squid would otherwise soon give up on the service and prove nothing.
      rig.patient();
    }
    rig.pilot().setJavaOptions("-XX:TieredStopAtLevel=1");
    rig.pilot().start();
    rig.hookUp(edit);
    rig.squid().start();
    rig.awaitAttached();
    other.join();
    for (Site site : List.of(alone, attached)) {
      site.awaitWorkers();
      for (int i = 0; trial.disk() == Disk.FULL && i < REGULARS * site.workers(); i++) {
        Visit.play(site, new Exchange("regular" + i, Answer.ORDINARY, Habit.GET, 40_000, i));
      }
    }
  }

  /** All at once, since Squid soon stops asking a service that fails. */
  private List<String> compare(List<Exchange> exchanges) {
    List<CompletableFuture<Optional<String>>> verdicts =
        exchanges.stream()
            .filter(this::isComparable)
            .map(
                exchange ->
                    supplyAsync(() -> Visit.play(alone, exchange), threads)
                        .thenCombine(
                            supplyAsync(() -> Visit.play(attached, exchange), threads), this::harm)
                        .thenApply(harm -> harm.map(text -> exchange + ": " + text)))
            .toList();
    return verdicts.stream().flatMap(verdict -> verdict.join().stream()).toList();
  }

  /** Behind a scanner, Squid alone takes a stump for the whole, or not, as the timing falls. */
  private boolean isComparable(Exchange exchange) {
    return !trial.has(Setting.OTHER_ICAP_SERVICE) || !exchange.answer().isCutWithoutLength();
  }

  private Optional<String> harm(Outcome theirs, Outcome ours) {
    return ours.isWorseThan(theirs, trial.disk())
        ? Optional.of("alone " + theirs + ", attached " + ours)
        : Optional.empty();
  }
}
