package io.squidpilot.service.internal.gateway;

import io.squidpilot.service.internal.TestService;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.testing.FakeSquid;
import io.squidpilot.service.internal.testing.ManualClock;
import io.squidpilot.service.internal.testing.ManualScheduler;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

final class FakeSquidTest extends GatewayContract {
  private final ManualClock clock = new ManualClock();
  private final FakeSquid squid = new FakeSquid(clock, 1 << 20);

  FakeSquidTest() {
    squid.storeLog = storeLog::add;
    squid.accessLog = accessLog::add;
    squid.refusesPurgeOf = url -> url.contains("blocked");
  }

  @Override
  protected SquidGateway gateway() {
    return squid.gateway(new ManualScheduler(clock, new Health(clock)));
  }

  @Override
  protected String url(String path) {
    return "http://a.test" + path;
  }

  @Override
  protected void get(String url) {
    squid.serve(
        TestService.request(url)
            .requestHeader("Accept-Encoding", "gzip")
            .replyHeader("Vary", url.contains("varied") ? "Accept-Encoding" : ""));
  }

  @Override
  protected <T> T call(Supplier<CompletableFuture<T>> call) {
    return clock.await(call.get());
  }

  @Override
  protected void waitUntil(BooleanSupplier condition) {
    clock.advanceUntil(condition);
  }

  @Override
  protected void stopSquid() {
    squid.stop();
  }

  @Override
  protected void startSquid() {
    squid.start();
  }
}
