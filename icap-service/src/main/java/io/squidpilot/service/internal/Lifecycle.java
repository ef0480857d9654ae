package io.squidpilot.service.internal;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.netty.channel.ChannelPipeline;
import io.netty.handler.timeout.IdleStateHandler;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Setting;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.admin.AdminServer;
import io.squidpilot.service.internal.gateway.HttpSquidGateway;
import io.squidpilot.service.internal.icap.IcapServer;
import io.squidpilot.service.internal.ingest.AccessLogReader;
import io.squidpilot.service.internal.net.Network;
import io.squidpilot.service.internal.runtime.EventLoopScheduler;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.runtime.LiveConfig;
import io.squidpilot.service.internal.socket.AdminSocket;
import io.squidpilot.service.internal.store.Journals;
import io.squidpilot.service.internal.store.StateDirectory;
import io.squidpilot.service.internal.systemd.StatusLine;
import io.squidpilot.service.internal.systemd.Supervisor;
import io.squidpilot.service.internal.web.Routes;
import io.squidpilot.service.internal.web.WebServer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts the service in the order that keeps Squid waiting least, and stops it in reverse. */
public final class Lifecycle {
  private static final Logger LOG = LoggerFactory.getLogger(Lifecycle.class);

  private enum Phase {
    /** Only ICAP, which lets every reply pass, and listen.metrics are open. */
    LOADING,
    RUNNING,
    STOPPING
  }

  private final AtomicReference<Phase> phase = new AtomicReference<>(Phase.LOADING);
  private final Deque<Runnable> stops = new ConcurrentLinkedDeque<>();
  private final CompletableFuture<Service> service = new CompletableFuture<>();
  private final Supervisor supervisor = new Supervisor(System.getenv());
  private final Health health = new Health(InstantSource.system());
  private final LiveConfig config;
  private final Predicate<InetAddress> peers;
  private final EventLoopScheduler scheduler;
  private final Network network;
  private final Service.Host host;

  /** Reads the configuration and locks the state directory. */
  public Lifecycle(@Nullable Path configFile) {
    config = new LiveConfig(Config.load(configFile));
    peers = Set.copyOf(config.get(Settings.PEERS))::contains;
    StateDirectory directory = StateDirectory.open(config.get(Settings.STATE_DIR));
    stops.push(directory::close);
    scheduler = new EventLoopScheduler(health);
    stops.push(scheduler::stopThreads);
    Journals journals = new Journals(directory, scheduler, health);
    stops.push(journals::close);
    network = new Network(scheduler.loop(), health, config.get(Settings.CONNECTIONS));
    stops.push(scheduler::stopLoop);
    stops.push(supervisor::stopping);
    host =
        new Service.Host(
            configFile, directory, journals, network::connections, supervisor::reloading);
  }

  /** Returns once every socket is listening. */
  public void start() {
    listen(Settings.ICAP, peers, this::serveIcap);
    config
        .get(Settings.METRICS)
        .ifPresent(
            address ->
                network.listen(
                    Settings.METRICS.key(), address, anyone -> true, this::serveMonitor));
    Service built =
        new Service(
            host, new HttpSquidGateway(scheduler.loop(), config), config, scheduler, health);
    openListeners(built);
    service.complete(built);
    scheduler.after(
        0,
        "starting",
        () -> {
          if (phase.compareAndSet(Phase.LOADING, Phase.RUNNING)) {
            built.start();
            supervisor.ready(scheduler.loop(), () -> StatusLine.of(built.status.get()));
          }
        });
  }

  /** Reads the configuration again. During the start, that waits for its end. */
  public void reload() {
    service
        .thenComposeAsync(built -> built.settings.reload(), scheduler.loop())
        .whenComplete(
            (needRestart, failure) -> {
              if (failure != null) {
                LOG.error(
                    "Kept the old configuration: {}",
                    requireNonNullElse(failure.getCause(), failure).getMessage());
              }
            });
  }

  public void stop() {
    if (phase.getAndSet(Phase.STOPPING) != Phase.STOPPING) {
      stops.forEach(step -> health.guard("stopping", step));
      LOG.info("Stopped. Squid now evicts by itself.");
    }
  }

  private void serveIcap(ChannelPipeline pipeline) {
    pipeline.addLast(
        new IdleStateHandler(0, 0, config.get(Settings.IDLE_TIME).toSeconds(), SECONDS));
    IcapServer.install(
        pipeline,
        reply -> phase.get() == Phase.RUNNING && service.join().admission.vetoes(reply),
        health);
  }

  private void serveMonitor(ChannelPipeline pipeline) {
    Optional<Routes> routes =
        phase.get() == Phase.RUNNING ? Optional.of(service.join().web) : Optional.empty();
    WebServer.install(pipeline, uri -> Routes.answerMonitor(uri, routes), config, health);
  }

  private void openListeners(Service built) {
    List<InetSocketAddress> storeLogs = config.current().workerStoreLogs();
    for (int i = 0; i < storeLogs.size(); i++) {
      int worker = i;
      network.receive(
          Settings.STORE_LOG.key(),
          storeLogs.get(worker),
          peers,
          line -> built.storeLog.accept(worker, line));
    }
    listen(
        Settings.ACCESS_LOG,
        peers,
        pipeline -> AccessLogReader.install(pipeline, built.accessLog, health));
    listen(
        Settings.WEB,
        anyone -> true,
        pipeline -> WebServer.install(pipeline, built.web::answer, config, health));
    new AdminServer(built.commands, health)
        .listen(network, AdminSocket.in(config.get(Settings.STATE_DIR)));
  }

  private void listen(
      Setting<InetSocketAddress> address,
      Predicate<InetAddress> allowed,
      Consumer<ChannelPipeline> setUp) {
    network.listen(address.key(), config.get(address), allowed, setUp);
  }
}
