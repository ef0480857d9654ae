package io.squidpilot.service.internal.shadow;

import io.squidpilot.engine.cache.Request;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.shadow.ShadowSet;
import io.squidpilot.service.admin.ShadowStatus;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.Flag;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.disk.Disk;
import io.squidpilot.service.internal.disk.SquidPoller;
import io.squidpilot.service.internal.events.ClientRequest;
import io.squidpilot.service.internal.events.RequestObserver;
import io.squidpilot.service.internal.reconcile.Reconciler;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.Scheduler;
import io.squidpilot.service.internal.squid.AccessLogLine;
import io.squidpilot.service.internal.squid.ObjectName;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Runs the shadow caches on the live feed, and starts them anew when policy or disk change. */
public final class Shadows implements RequestObserver {
  /** How often to call {@link #limitLoad}. */
  public static final long LOAD_MILLIS = 10_000;

  /** Each of these requests costs several times what the real policy does. */
  private static final int MAX_FOLLOWED_PER_SECOND = 2000;

  /** Above this share of the target, what the catalog lacks would put the shadows far behind. */
  private static final double MAX_UNKNOWN_SHARE = 0.1;

  private final ObjectTracker objects;
  private final SquidPoller squid;
  private final Reconciler reconciler;
  private final Scheduler scheduler;
  private final Health health;
  private final Catalog catalog;
  private @Nullable Comparison current;
  private long startedAt;
  private CompletableFuture<Void> seeding = CompletableFuture.completedFuture(null);

  public Shadows(
      ObjectTracker objects,
      SquidPoller squid,
      Reconciler reconciler,
      Scheduler scheduler,
      Health health) {
    this.objects = objects;
    this.squid = squid;
    this.reconciler = reconciler;
    this.scheduler = scheduler;
    this.health = health;
    this.catalog = objects.catalog();
  }

  public ShadowStatus status() {
    return current == null ? ShadowStatus.of("waiting") : current.status();
  }

  @Override
  public void onRequest(ClientRequest request) {
    int id = request.described().id;
    boolean hit = request.line().isHit();
    // What is only in memory, or is a variant that the log cannot name, would do the same under any
    // policy.
    if (current == null
        || !request.isStorable()
        || (hit && !catalog.isOnDisk(id))
        || !AccessLogLine.canName(request.name())) {
      return;
    }
    Comparison comparison = current;
    // A fault leaves the shadows in an unknown state, and they start anew.
    current = null;
    if (hit) {
      boolean unseen =
          catalog.misses(id) == 0 && catalog.hits(id) == 1 && catalog.changedAt(id) > startedAt;
      comparison.followHit(request, unseen || catalog.missCause(id).isUncacheable());
    } else {
      comparison.followMiss(request, catalog.missCause(id));
    }
    current = comparison;
  }

  public void limitLoad() {
    if (current != null) {
      current.shadows().limitFollowed(MAX_FOLLOWED_PER_SECOND * LOAD_MILLIS / 1000);
    }
  }

  /** Starts the shadows anew if the policy or the disk has changed. */
  public void check() {
    PolicySpec policy = objects.ranking().spec();
    long target = squid.sum(Disk::fullTarget);
    boolean upToDate = current != null && current.isOf(policy, target);
    if (upToDate || !seeding.isDone() || target == 0 || reconciler.isRunning()) {
      return;
    }
    current = null;

    Comparison next = new Comparison(policy, target, scheduler.background(), health);
    seeding =
        seed(next.shadows())
            .thenRun(
                () -> {
                  next.start(squid.sum(Disk::drift) <= MAX_UNKNOWN_SHARE * target);
                  current = next;
                  startedAt = scheduler.seconds();
                });
    health.watch("starting the shadow caches", seeding);
  }

  /** Lets every shadow start with what Squid has, or a warm cache would be racing cold ones. */
  private CompletableFuture<Void> seed(ShadowSet shadows) {
    shadows.expect(catalog.countOnDisk());
    IntList ids = new IntArrayList();
    return scheduler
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
              return scheduler.forEach(ids.size(), i -> adopt(shadows, ids.getInt(i)));
            });
  }

  private void adopt(ShadowSet shadows, int id) {
    ObjectName name = catalog.isOnDisk(id) ? catalog.name(id) : null;
    if (name != null && !catalog.is(id, Flag.MARKER)) {
      Request request =
          objects.ranking().describe(id, name, catalog.bytes(id), "", 1000 * catalog.lastUse(id));
      shadows.adopt(catalog.key(id), request, catalog.hits(id));
    }
  }
}
