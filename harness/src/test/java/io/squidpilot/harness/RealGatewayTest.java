package io.squidpilot.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.squidpilot.harness.rig.Datagrams;
import io.squidpilot.harness.rig.Processes;
import io.squidpilot.harness.rig.Rig;
import io.squidpilot.harness.rig.Server;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.internal.gateway.GatewayContract;
import io.squidpilot.service.internal.gateway.HttpSquidGateway;
import io.squidpilot.service.internal.gateway.SquidGateway;
import io.squidpilot.service.internal.runtime.LiveConfig;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.InputStreamReader;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** The contract of the fake Squid, on each real one. */
@ParameterizedClass
@MethodSource(Scenarios.SQUIDS)
final class RealGatewayTest extends GatewayContract {
  private final EventLoopGroup loop = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
  private final Rig rig;
  private final Datagrams datagrams;
  private final Server feed;
  private final SquidGateway gateway;
  private long startedSecond;

  RealGatewayTest(String squid) {
    rig = new Rig(squid).hookupOptions("--no-icap");
    rig.origin().withHeaders("varied", "Vary: Accept-Encoding");
    datagrams = new Datagrams(rig.pilot().port("store_log")).onReceive(storeLog::add);
    feed =
        new Server(
            rig.pilot().port("access_log"),
            (in, out) -> {
              new BufferedReader(new InputStreamReader(in, ISO_8859_1))
                  .lines()
                  .filter(line -> !line.contains("mgr/menu")) // The rig waits for Squid with that.
                  .forEach(accessLog::add);
              throw new EOFException();
            });
    rig.hookUp(
        lines ->
            "acl blocked url_regex blocked\n"
                + "acl purges method PURGE\n"
                + "http_access deny purges blocked\n"
                + lines);
    startSquid();
    gateway =
        new HttpSquidGateway(loop.next(), new LiveConfig(Config.load(rig.pilot().configFile())));
  }

  @AfterEach
  void close() {
    rig.close();
    feed.close();
    datagrams.close();
    loop.shutdownGracefully(0, 1, SECONDS);
  }

  @Override
  protected SquidGateway gateway() {
    return gateway;
  }

  @Override
  protected String url(String path) {
    return rig.origin().url(path);
  }

  @Override
  protected void get(String url) {
    rig.client().send("GET", url, "Accept-Encoding: gzip");
  }

  @Override
  protected <T> T call(Supplier<CompletableFuture<T>> call) {
    try {
      return CompletableFuture.supplyAsync(call, loop).thenCompose(answer -> answer).join();
    } catch (CompletionException e) {
      throw (RuntimeException) e.getCause();
    }
  }

  @Override
  protected void waitUntil(BooleanSupplier condition) {
    Processes.waitUntil(condition, () -> storeLog + "\n" + accessLog);
  }

  @Override
  protected void stopSquid() {
    rig.squid().stop();
  }

  @Override
  protected void startSquid() {
    // Squid tells its start in whole seconds.
    waitUntil(() -> Instant.now().getEpochSecond() > startedSecond);
    rig.squid().start();
    startedSecond = Instant.now().getEpochSecond();
  }
}
