package io.squidpilot.service.internal.commands;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.Units;
import io.squidpilot.engine.url.Urls;
import io.squidpilot.service.admin.Choice;
import io.squidpilot.service.admin.Purge;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.admin.Answer;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.State;
import io.squidpilot.service.internal.disk.SquidPoller;
import io.squidpilot.service.internal.evict.Evictor;
import io.squidpilot.service.internal.evict.Remover;
import io.squidpilot.service.internal.gateway.SquidGateway;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.squid.ObjectName;
import io.squidpilot.service.internal.squid.StoreKeys;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves {@code squidpilot purge}. It marks objects and waits; the evictor sends the requests. */
public final class Purger {
  private static final Logger LOG = LoggerFactory.getLogger(Purger.class);
  private static final long PATIENCE_MILLIS = 10_000;
  private static final long REPORT_MILLIS = 200;
  private static final int MAX_BLIND_IN_FLIGHT = 16;

  private final ObjectTracker objects;
  private final Catalog catalog;
  private final Evictor evictor;
  private final SquidPoller squid;
  private final Remover remover;
  private final SquidGateway gateway;
  private final LiveConfig config;
  private final Scheduler scheduler;
  private final Health health;

  public Purger(
      ObjectTracker objects,
      Evictor evictor,
      SquidPoller squid,
      Remover remover,
      SquidGateway gateway,
      LiveConfig config,
      Scheduler scheduler,
      Health health) {
    this.objects = objects;
    this.catalog = objects.catalog();
    this.evictor = evictor;
    this.squid = squid;
    this.remover = remover;
    this.gateway = gateway;
    this.config = config;
    this.scheduler = scheduler;
    this.health = health;
  }

  /** Counts what a purge would remove. */
  public CompletableFuture<Purge> plan(Choice choice) {
    Job job = new Job(choice, row -> {});
    return job.selection
        .forEach(job::count)
        .thenCompose(done -> job.askAboutMemory(false))
        .thenApply(done -> job.progress());
  }

  public CompletableFuture<Void> run(Choice choice, Answer<Purge> answer) {
    Job job = new Job(choice, answer);
    if (config.isObserving()) {
      throw new BadInputException(
          "the service only observes. Set mode = \"steer\" and reload to purge.");
    }
    if (!squid.isReachable()) {
      throw new BadInputException(
          "Squid does not answer, so nothing was purged. See 'squidpilot status'.");
    }
    Stream<String> filters = choice.filters().stream().map(rule -> rule.toRule().toString());
    Stream<String> urls = choice.urls().stream().map(Urls::withoutQuery);
    LOG.info(
        "Operator: purge {}.",
        Printable.escape(Stream.concat(urls, filters).collect(joining(", "))));
    return job.selection
        .forEach(job::mark)
        .thenCompose(done -> job.awaitMarked())
        .thenCompose(done -> job.askAboutMemory(true))
        .thenCompose(done -> job.purgeUnknown())
        .thenRun(() -> answer.row(job.progress()));
  }

  /** Purges what the catalog does not have on disk, and remembers it if Squid had it. */
  private void purgeOffDisk(int worker, ObjectName name, Consumer<SquidGateway.Result> callback) {
    health.count(Counter.PURGES);
    remover.fromAnywhere(
        worker,
        name,
        reply -> {
          if (reply.outcome() == SquidGateway.Outcome.FOUND) {
            int id = objects.track(new StoreKeys().of(worker, false, name.url(), name.varyMark()));
            if (!catalog.isOnDisk(id)) {
              objects.name(id, name);
              catalog.setCause(id, Cause.PURGED, scheduler.seconds());
            }
          }
          callback.accept(reply);
        });
  }

  /** Asks a worker about one of several objects. */
  private interface Question {
    void ask(int index, int worker, Consumer<SquidGateway.Result> reply);
  }

  private final class Job {
    private final Answer<Purge> answer;
    private final Selection selection;
    private final boolean filtered;

    private final IntList marked = new IntArrayList();
    private long chosen;
    private long bytes;
    private long purged;
    private long unpurgeable;
    private int confirmed;
    private long progressAt;
    private long reportedAt;
    private int blindInFlight;
    private boolean refused;

    Job(Choice choice, Answer<Purge> answer) {
      if (choice.urls().isEmpty() && choice.filters().isEmpty()) {
        throw new BadInputException(
            "say what to purge: URLs, --host or --match. For everything, use --match .");
      }
      this.answer = answer;
      this.selection = new Selection(choice, objects, config.workers(), scheduler);
      this.filtered = !choice.filters().isEmpty();
    }

    Purge progress() {
      return new Purge(chosen, bytes, purged, unpurgeable);
    }

    /** Returns whether a PURGE can name the object. */
    boolean count(int id) {
      boolean purgeable =
          requireNonNull(catalog.name(id)).isPurgeable(objects.rules().purgeHelper());
      chosen++;
      bytes += catalog.bytes(id);
      unpurgeable += purgeable ? 0 : 1;
      return purgeable;
    }

    void mark(int id) {
      if (count(id)) {
        marked.add(id);
        catalog.setCause(id, Cause.PURGED);
        if (catalog.state(id) != State.PURGING) {
          objects.setAside(id, State.UNWANTED);
        }
      }
    }

    CompletableFuture<Void> awaitMarked() {
      evictor.steer();
      progressAt = scheduler.millis();
      return scheduler.forEach(marked.size(), index -> confirm(), this::isNextSettled);
    }

    private boolean isNextSettled() {
      State state = catalog.state(marked.getInt(confirmed));
      boolean settled = state != State.UNWANTED && state != State.PURGING;
      if (!settled && scheduler.millis() - progressAt > PATIENCE_MILLIS) {
        throw new BadInputException(
            "Squid is not purging; 'squidpilot status' says why. Queued until it does: %s."
                .formatted(Units.count(marked.size() - confirmed, "object")));
      }
      return settled;
    }

    private void confirm() {
      if (catalog.state(marked.getInt(confirmed++)) == State.UNREACHABLE) {
        unpurgeable++;
      } else {
        purged++;
      }
      progressAt = scheduler.millis();
      if (progressAt - reportedAt >= REPORT_MILLIS) {
        reportedAt = progressAt;
        answer.rowNow(progress());
      }
    }

    /** Probes or purges what Squid may hold in memory only, and counts what it had. */
    CompletableFuture<Void> askAboutMemory(boolean purge) {
      IntList ids = new IntArrayList();
      return selection
          .forEachInMemory(ids::add)
          .thenCompose(
              done ->
                  onEachWorker(
                      ids.size(),
                      (index, worker, reply) -> {
                        int id = ids.getInt(index);
                        ObjectName name = catalog.name(id);
                        if (name == null || !name.isPurgeable(objects.rules().purgeHelper())) {
                          reply.accept(new SquidGateway.Result(SquidGateway.Outcome.NOT_FOUND, 0));
                        } else if (purge) {
                          purgeOffDisk(worker, name, reply);
                        } else {
                          gateway.probe(worker, name, reply);
                        }
                      },
                      purge));
    }

    /**
     * Squid may hold a URL that the catalog lacks, under that name or under one that a helper gives
     * it.
     */
    CompletableFuture<Void> purgeUnknown() {
      List<ObjectName> names =
          selection.unknownUrls().stream()
              .map(url -> new ObjectName(url, "", ""))
              .filter(name -> !filtered && name.isPurgeable(false))
              .toList();
      return onEachWorker(
          names.size(),
          (index, worker, reply) -> {
            purgeOffDisk(
                worker,
                names.get(index),
                plain -> {
                  if (plain.outcome() == SquidGateway.Outcome.NOT_FOUND) {
                    // A helper may answer with a redirect, which is no refusal of the operator's
                    // purge.
                    gateway.evictAsClient(
                        worker,
                        names.get(index).url(),
                        renamed -> reply.accept(renamed.isFailure() ? plain : renamed));
                  } else {
                    reply.accept(plain);
                  }
                });
          },
          true);
    }

    private CompletableFuture<Void> onEachWorker(int count, Question question, boolean purging) {
      int workers = config.workers();
      return scheduler
          .forEach(
              count * workers,
              i -> {
                blindInFlight++;
                question.ask(i / workers, i % workers, reply -> countBlind(reply, purging));
              },
              () -> blindInFlight < MAX_BLIND_IN_FLIGHT)
          .thenCompose(
              done -> scheduler.forEach(1, i -> requireAnswers(), () -> blindInFlight == 0));
    }

    private void countBlind(SquidGateway.Result reply, boolean purging) {
      blindInFlight--;
      refused |= purging && reply.isFailure();
      if (reply.outcome() == SquidGateway.Outcome.FOUND) {
        chosen++;
        purged += purging ? 1 : 0;
      }
    }

    private void requireAnswers() {
      if (refused) {
        throw new BadInputException(
            "Squid refused a PURGE or did not answer. 'squidpilot doctor' says why.");
      }
    }
  }
}
