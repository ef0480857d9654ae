package io.squidpilot.service.internal.control;

import static java.util.Objects.requireNonNull;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Units;
import io.squidpilot.service.admin.Choice;
import io.squidpilot.service.admin.Purge;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.catalog.State;
import io.squidpilot.service.internal.squid.ObjectName;
import io.squidpilot.service.internal.squid.SquidClient;
import io.squidpilot.service.internal.squid.SquidRequests;
import io.squidpilot.service.internal.steer.Context;
import io.squidpilot.service.internal.steer.Pilot;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * One purge at an operator's word. The evictor sends the requests; this marks objects and waits.
 */
final class PurgeJob {
  private static final long PATIENCE_MILLIS = 10_000;
  private static final long REPORT_MILLIS = 200;
  private static final int MAX_BLIND_IN_FLIGHT = 16;

  private final Pilot pilot;
  private final Context context;
  private final Catalog catalog;
  private final Selection selection;
  private final List<ObjectName> unknown;
  private final IntList marked = new IntArrayList();
  private long objects;
  private long bytes;
  private long purged;
  private long unpurgeable;
  private int confirmed;
  private long progressAt;
  private long reportedAt;
  private int blindInFlight;

  PurgeJob(Pilot pilot, Choice choice) {
    if (choice.urls().isEmpty() && choice.filters().isEmpty()) {
      throw new BadInputException(
          "say what to purge: URLs, --host or --match. For everything, use --match .");
    }
    this.pilot = pilot;
    this.context = pilot.context();
    this.catalog = context.catalog();
    this.selection = new Selection(context, choice);
    this.unknown =
        selection.unknownUrls().stream()
            .map(url -> new ObjectName(url, "", ""))
            .filter(name -> choice.filters().isEmpty() && name.isPurgeable(false))
            .toList();
  }

  CompletableFuture<Purge> plan() {
    return selection.forEach(this::count).thenApply(done -> progress());
  }

  CompletableFuture<Void> run(Answer<Purge> answer) {
    if (context.isObserving()) {
      throw new BadInputException(
          "the service only observes. Set mode = \"steer\" and reload to purge.");
    }
    if (!pilot.squid().isReachable()) {
      throw new BadInputException(
          "Squid does not answer, so nothing was purged. See 'squidpilot status'.");
    }
    return selection
        .forEach(this::mark)
        .thenCompose(done -> awaitMarked(answer))
        .thenCompose(done -> purgeUnknown())
        .thenRun(() -> answer.row(progress()));
  }

  private Purge progress() {
    return new Purge(objects, bytes, purged, unpurgeable);
  }

  private void count(int id) {
    objects++;
    bytes += catalog.bytes(id);
    unpurgeable += isPurgeable(id) ? 0 : 1;
  }

  private boolean isPurgeable(int id) {
    return requireNonNull(catalog.name(id)).isPurgeable(context.holdings().terms().purgeHelper());
  }

  private void mark(int id) {
    count(id);
    if (isPurgeable(id)) {
      marked.add(id);
      catalog.setCause(id, Cause.PURGED, context.seconds());
      if (catalog.state(id) != State.PURGING) {
        context.holdings().setAside(id, State.UNWANTED);
      }
    }
  }

  private CompletableFuture<Void> awaitMarked(Answer<Purge> answer) {
    pilot.evictor().steer();
    progressAt = context.clock().millis();
    return context.slices().forEach(marked.size(), index -> confirm(answer), this::isNextSettled);
  }

  private boolean isNextSettled() {
    State state = catalog.state(marked.getInt(confirmed));
    boolean settled = state != State.UNWANTED && state != State.PURGING;
    if (!settled && context.clock().millis() - progressAt > PATIENCE_MILLIS) {
      throw new BadInputException(
          "Squid is not purging; 'squidpilot status' says why. Queued until it does: %s."
              .formatted(Units.count(marked.size() - confirmed, "object")));
    }
    return settled;
  }

  private void confirm(Answer<Purge> answer) {
    if (catalog.state(marked.getInt(confirmed++)) == State.UNREACHABLE) {
      unpurgeable++;
    } else {
      purged++;
    }
    progressAt = context.clock().millis();
    if (progressAt - reportedAt >= REPORT_MILLIS) {
      reportedAt = progressAt;
      answer.rowNow(progress());
    }
  }

  /** Squid may hold a URL that the catalog lacks: in memory only, or from before we came. */
  private CompletableFuture<Void> purgeUnknown() {
    List<CompletableFuture<SquidClient.Reply>> replies = new ArrayList<>();
    return context
        .slices()
        .forEach(
            unknown.size(),
            index ->
                context
                    .squids()
                    .forEach(squid -> replies.add(purgeBlindly(squid, unknown.get(index)))),
            () -> blindInFlight < MAX_BLIND_IN_FLIGHT)
        .thenCompose(done -> CompletableFuture.allOf(replies.toArray(CompletableFuture<?>[]::new)))
        .thenRun(() -> replies.forEach(reply -> countBlind(reply.join())));
  }

  private CompletableFuture<SquidClient.Reply> purgeBlindly(SquidClient squid, ObjectName name) {
    CompletableFuture<SquidClient.Reply> result = new CompletableFuture<>();
    blindInFlight++;
    context.health().count(Counter.PURGES);
    squid.send(
        SquidRequests.purge(name, false),
        reply -> {
          blindInFlight--;
          result.complete(reply);
        });
    return result;
  }

  private void countBlind(SquidClient.Reply reply) {
    if (reply.status() == 200) {
      objects++;
      purged++;
    } else if (reply.status() != 404) {
      throw new BadInputException(
          "Squid refused a PURGE or did not answer. 'squidpilot doctor' says why.");
    }
  }
}
