package io.squidpilot.service;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.netty.channel.ChannelPipeline;
import io.netty.handler.timeout.IdleStateHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Setting;
import io.squidpilot.service.config.Settings;
import io.squidpilot.service.internal.catalog.ActiveRules;
import io.squidpilot.service.internal.catalog.Catalog;
import io.squidpilot.service.internal.catalog.ObjectTracker;
import io.squidpilot.service.internal.catalog.Ranking;
import io.squidpilot.service.internal.control.ActivityReporter;
import io.squidpilot.service.internal.control.AdminServer;
import io.squidpilot.service.internal.control.ChangeCommands;
import io.squidpilot.service.internal.control.Core;
import io.squidpilot.service.internal.control.Inspector;
import io.squidpilot.service.internal.control.SettingsManager;
import io.squidpilot.service.internal.control.StatusReporter;
import io.squidpilot.service.internal.icap.Exchange;
import io.squidpilot.service.internal.icap.IcapServer;
import io.squidpilot.service.internal.learning.LearningFiles;
import io.squidpilot.service.internal.net.Network;
import io.squidpilot.service.internal.prefetch.Prefetcher;
import io.squidpilot.service.internal.runtime.Health;
import io.squidpilot.service.internal.shadow.Shadows;
import io.squidpilot.service.internal.socket.AdminSocket;
import io.squidpilot.service.internal.squid.SquidClient;
import io.squidpilot.service.internal.steer.AccessLogReader;
import io.squidpilot.service.internal.steer.Context;
import io.squidpilot.service.internal.steer.Pilot;
import io.squidpilot.service.internal.store.CatalogFile;
import io.squidpilot.service.internal.store.Journal;
import io.squidpilot.service.internal.store.LogCopy;
import io.squidpilot.service.internal.store.OperatorSettings;
import io.squidpilot.service.internal.store.StateDirectory;
import io.squidpilot.service.internal.systemd.StatusLine;
import io.squidpilot.service.internal.systemd.Supervisor;
import io.squidpilot.service.internal.web.WebServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts the service together, in the order that keeps Squid waiting least, and takes it apart. */
final class Daemon implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Daemon.class);
  private static final long SECOND_MILLIS = 1000;

  private final InstantSource clock = InstantSource.system();
  private final Health health = new Health();
  private final Supervisor supervisor = new Supervisor(System.getenv());
  private final ExecutorService background =
      Executors.newFixedThreadPool(2, new DefaultThreadFactory("background", true));
  private final @Nullable Path configFile;
  private final Config config;
  private final StateDirectory directory;
  private final Network network;
  private final Predicate<InetAddress> peers;
  private final List<Journal> journals = new CopyOnWriteArrayList<>();

  /** ICAP answers at once, and lets everything pass until the catalog has been loaded. */
  private volatile Predicate<Exchange> veto = exchange -> false;

  Daemon(@Nullable Path configFile) {
    this.configFile = configFile;
    this.config = Config.load(configFile);
    this.directory = StateDirectory.open(config.get(Settings.STATE_DIR));
    this.network = new Network(health, config.get(Settings.CONNECTIONS));
    this.peers = Set.copyOf(config.get(Settings.PEERS))::contains;
  }

  /** Returns once every socket is listening. */
  Core start() {
    OperatorSettings orders =
        OperatorSettings.load(directory).endSwitchIfOverruled(config, directory);
    IntSupplier icapConnections = listen(Settings.ICAP, this::serveIcap);

    CatalogFile catalogFile = CatalogFile.load(directory, () -> emptyHoldings(orders), health);
    journals.add(catalogFile.journal());
    AtomicReference<Config> inForce = new AtomicReference<>(config);
    List<SquidClient> squids =
        config.workerProxies().stream()
            .map(address -> new SquidClient(network.loop(), address))
            .toList();
    Pilot pilot =
        new Pilot(
            new Context(
                inForce::get,
                catalogFile.holdings(),
                health,
                clock,
                network.loop(),
                background,
                squids));
    SettingsManager rulebook =
        new SettingsManager(pilot, directory, catalogFile, orders, inForce, configFile);
    LOG.info(
        "Starting with policy {} and {} objects in the catalog.",
        catalogFile.holdings().ranking().spec(),
        catalogFile.holdings().catalog().countOnDisk());

    AdminServer admin = new AdminServer(health);
    Core core = new Core(pilot, rulebook, directory, network, admin, journals::add);
    LearningFiles learningFiles = new LearningFiles(core);
    Prefetcher prefetcher = new Prefetcher(core);
    Shadows shadows = new Shadows(core);
    Inspector inspector = new Inspector(pilot.context(), prefetcher::predictionsFrom);
    inspector.serve(admin);
    ChangeCommands.serve(core);

    // From here on, all of that belongs to the event loop.
    veto = pilot.admission()::vetoes;
    receiveStoreLogs(pilot);
    IntSupplier feedConnections =
        listen(
            Settings.ACCESS_LOG,
            pipeline -> AccessLogReader.install(pipeline, pilot.feed()::accept, health));
    StatusReporter status =
        new StatusReporter(
            pilot,
            feedConnections,
            icapConnections,
            learningFiles::status,
            prefetcher::status,
            shadows::status);
    network.loop().execute(pilot::start);
    network.loop().execute(learningFiles::start);
    pilot.every(
        SECOND_MILLIS, "saving", () -> journals.forEach(journal -> journal.flush(network.loop())));
    pilot.every(SECOND_MILLIS, "applying the operator's orders", rulebook::refresh);
    admin.answer(Status.GET, nothing -> CompletableFuture.completedFuture(status.get()));
    ActivityReporter.serve(core, status);
    WebServer.start(core, status, inspector);
    admin.listen(network, AdminSocket.in(config.get(Settings.STATE_DIR)));
    rulebook.onReload(supervisor::reloading);
    supervisor.ready(network.loop(), () -> StatusLine.of(status.get()));
    return core;
  }

  @Override
  public void close() throws IOException {
    supervisor.stopping();
    network.close();
    journals.forEach(Journal::close);
    Files.deleteIfExists(AdminSocket.in(config.get(Settings.STATE_DIR)));
    directory.close();
  }

  private void serveIcap(ChannelPipeline pipeline) {
    pipeline.addLast(
        new IdleStateHandler(0, 0, config.get(Settings.IDLE_TIME).toSeconds(), SECONDS));
    IcapServer.install(pipeline, exchange -> veto.test(exchange), health);
  }

  private ObjectTracker emptyHoldings(OperatorSettings orders) {
    Catalog catalog = new Catalog();
    ActiveRules terms = orders.termsUnder(config, Long.MAX_VALUE, clock.millis() / 1000);
    return new ObjectTracker(
        catalog,
        new Ranking(catalog, orders.policyUnder(config), background),
        terms,
        health,
        clock);
  }

  private IntSupplier listen(Setting<InetSocketAddress> address, Consumer<ChannelPipeline> setUp) {
    return network.listen(address.key(), config.get(address), peers, setUp);
  }

  private void receiveStoreLogs(Pilot pilot) {
    Optional<LogCopy> copy =
        config.get(Settings.STORE_LOG_COPY).map(file -> new LogCopy(file, health));
    copy.ifPresent(
        log ->
            pilot.every(
                SECOND_MILLIS,
                "copying the store log",
                () -> log.flush(background, network.loop())));
    List<InetSocketAddress> addresses = config.workerStoreLogs();
    for (int i = 0; i < addresses.size(); i++) {
      int worker = i;
      network.receive(
          Settings.STORE_LOG.key(),
          addresses.get(worker),
          peers,
          line -> {
            copy.ifPresent(log -> log.add(line));
            pilot.storeLog().accept(worker, line);
          });
    }
  }
}
