package io.squidpilot.service.internal.shadow;

import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.shadow.ShadowSet;
import io.squidpilot.service.admin.ShadowStatus;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Cause;
import io.squidpilot.service.internal.catalog.Flag;
import io.squidpilot.service.internal.catalog.State;
import io.squidpilot.service.internal.control.Core;
import io.squidpilot.service.internal.squid.ObjectName;
import io.squidpilot.service.internal.steer.ClientRequest;
import io.squidpilot.service.internal.steer.Context;
import io.squidpilot.service.internal.steer.Disk;
import io.squidpilot.service.internal.steer.Pilot;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Runs the shadow caches on the live feed, and starts them anew when policy or disk change. */
public final class Shadows {
  private static final long CHECK_MILLIS = 200;
  private static final long LOAD_MILLIS = 10_000;

  /** Each of these requests costs several times what the real policy does. */
  private static final int MAX_FOLLOWED_PER_SECOND = 2000;

  /** Above this share of the target, what the catalog lacks would put the shadows far behind. */
  private static final double MAX_UNKNOWN_SHARE = 0.1;

  private final Pilot pilot;
  private final Context context;
  private final Catalog catalog;
  private @Nullable Comparison current;
  private boolean starting;

  public Shadows(Core core) {
    this.pilot = core.pilot();
    this.context = core.context();
    this.catalog = context.catalog();
    pilot.feed().addListener(this::onDemand);
    pilot.every(CHECK_MILLIS, "starting the shadow caches", this::check);
    pilot.every(LOAD_MILLIS, "thinning the shadow caches", this::limitLoad);
  }

  public ShadowStatus status() {
    return current == null ? ShadowStatus.of("waiting") : current.status();
  }

  private void onDemand(ClientRequest demand) {
    if (current == null || !demand.isStorable()) {
      return;
    }
    State state = catalog.state(demand.request().id);
    // What missed although Squid had it would have missed in any cache.
    boolean replaced = !demand.line().isHit() && (state == State.RANKED || state == State.PINNED);
    try {
      current.follow(demand, replaced || demand.obstacle() == Cause.CHANGED);
    } catch (RuntimeException e) {
      // The real policy has yet to hear of this request, and must not suffer for an estimate.
      current = null;
      context.health().internalError("running the shadow caches", e);
    }
  }

  private void limitLoad() {
    if (current != null) {
      current.shadows().limitFollowed(MAX_FOLLOWED_PER_SECOND * LOAD_MILLIS / 1000);
    }
  }

  private void check() {
    PolicySpec policy = context.holdings().ranking().spec();
    long target = pilot.squid().sum(Disk::target);
    boolean upToDate = current != null && current.isOf(policy, target);
    if (upToDate || starting || target == 0 || pilot.reconciler().isRunning()) {
      return;
    }
    current = null;
    starting = true;
    Comparison next = new Comparison(context, policy, target);
    seed(next.shadows())
        .whenComplete(
            (done, failure) -> {
              starting = false;
              if (failure == null) {
                next.start(pilot.squid().sum(Disk::drift) <= MAX_UNKNOWN_SHARE * target);
                current = next;
              } else {
                context.health().internalError("starting the shadow caches", failure);
              }
            });
  }

  /** Lets every shadow start with what Squid has, or a warm cache would be racing cold ones. */
  private CompletableFuture<Void> seed(ShadowSet shadows) {
    shadows.expect(catalog.countOnDisk());
    IntList ids = new IntArrayList();
    return context
        .slices()
        .forEach(
            catalog.idCount(),
            id -> {
              if (catalog.isOnDisk(id) && shadows.samples(catalog.key(id))) {
                ids.add(id);
              }
            })
        .thenCompose(
            done -> {
              ids.unstableSort((a, b) -> Long.compare(catalog.lastUse(a), catalog.lastUse(b)));
              return context.slices().forEach(ids.size(), i -> adopt(shadows, ids.getInt(i)));
            });
  }

  private void adopt(ShadowSet shadows, int id) {
    ObjectName name = catalog.isOnDisk(id) ? catalog.name(id) : null;
    if (name != null && !catalog.is(id, Flag.MARKER)) {
      Request request =
          context
              .holdings()
              .ranking()
              .describe(id, name, catalog.bytes(id), "", 1000 * catalog.lastUse(id));
      shadows.adopt(catalog.key(id), request, catalog.hits(id));
    }
  }
}
