package io.squidpilot.service.internal.steer;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.DefaultEventLoop;
import io.netty.channel.EventLoop;
import io.squidpilot.engine.policy.PolicySpec;
import io.squidpilot.engine.url.ExceptionTable;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.internal.catalog.ActiveRules;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.Ranking;
import io.squidpilot.service.internal.runtime.Health;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

final class ContextTest {
  private final EventLoop loop = new DefaultEventLoop();
  private final Queue<Runnable> background = new ArrayDeque<>();

  @Test
  void aJobThatShutdownCutsShortNeitherFailsNorGoesOn() {
    Config config = Config.parse("", "test");
    InstantSource clock = InstantSource.system();
    Health health = new Health();
    Catalog catalog = new Catalog();
    ObjectTracker holdings =
        new ObjectTracker(
            catalog,
            new Ranking(catalog, PolicySpec.parse("lru"), Runnable::run),
            new ActiveRules(ExceptionTable.EMPTY, List.of(), 0, false),
            health,
            clock);
    Context context =
        new Context(() -> config, holdings, health, clock, loop, background::add, List.of());
    CompletableFuture<Boolean> early =
        context.inBackground(() -> 1).thenApply(one -> loop.inEventLoop());
    CompletableFuture<Integer> late = context.inBackground(() -> 2);

    background.remove().run();
    loop.shutdownGracefully(0, 0, SECONDS).syncUninterruptibly();
    background.remove().run();

    assertThat(early).isCompletedWithValue(true);
    assertThat(late).isNotDone();
  }
}
