package io.squidpilot.harness.rig;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import io.squidpilot.service.internal.squid.SquidRequests;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A Squid with its own configuration, port and files. It touches nothing of a system Squid. */
public final class PrivateSquid implements AutoCloseable {
  private static final Pattern SWAP_SIZE = Pattern.compile("Current Store Swap Size: *([\\d.]+)");
  private static final Pattern PORT = Pattern.compile("(?m)^https?_port 127.0.0.1:(\\d+)");

  private final String program;
  private final Path directory;
  private final int port = Ports.free();
  private @Nullable Process process;

  PrivateSquid(String program, Path directory) {
    this.program = program;
    this.directory = directory;
  }

  /** The system's Squid, followed by any that SQUIDPILOT_OTHER_SQUIDS names, colon-separated. */
  public static List<String> programs() {
    String others = requireNonNullElse(System.getenv("SQUIDPILOT_OTHER_SQUIDS"), "");
    String system = Files.exists(Path.of("/usr/sbin/squid")) ? "/usr/sbin/squid" : "squid";
    return Stream.of((system + ":" + others).split(":")).filter(name -> !name.isEmpty()).toList();
  }

  public String program() {
    return program;
  }

  public int port() {
    return port;
  }

  public Path configFile() {
    return directory.resolve("squid.conf");
  }

  /** Writes the configuration: what any private Squid needs, and then these lines. */
  public void configure(String lines) {
    Path defaults = Path.of(program).resolveSibling("defaults.conf");
    Processes.write(
        configFile(),
        """
        http_port 127.0.0.1:PORT
        visible_hostname private
        pinger_enable off
        dns_nameservers 127.0.0.1
        netdb_filename none
        shutdown_lifetime 0 seconds
        pid_filename DIR/squid.pid
        cache_log DIR/cache.log
        cache_mem 0
        %s
        access_log stdio:DIR/access.log
        refresh_pattern . 0 20%% 4320
        http_access allow localhost
        http_access deny all
        """
            .formatted(Files.exists(defaults) ? Processes.read(defaults) + lines : lines)
            .replaceAll("\\bPORT\\b", Integer.toString(port))
            .replace("DIR/", directory + "/"));
  }

  public void start() {
    // Workers need a master process, which -N does without.
    String foreground = hasWorkers() ? "--foreground" : "-N";
    Processes.run(command(foreground, "-z").toArray(String[]::new));
    int rebuilt = countInLog("Completed Validation");
    BooleanSupplier listening = listensAnew();
    Process started =
        Processes.start(directory.resolve("squid.out"), command(foreground), Map.of());
    process = started;
    boolean hasDisk = Processes.read(configFile()).contains("\ncache_dir ");
    Processes.waitUntil(
        () ->
            !started.isAlive()
                || (listening.getAsBoolean()
                    && answers()
                    && (!hasDisk || countInLog("Completed Validation") > rebuilt)),
        this::log);
    if (!started.isAlive()) {
      throw new IllegalStateException("Squid did not start:\n" + log());
    }
  }

  /** Has Squid read its configuration again. */
  public void reconfigure() {
    BooleanSupplier listening = listensAnew();
    Processes.signal(requireNonNull(process), "HUP");
    Processes.waitUntil(() -> listening.getAsBoolean() && answers(), this::log);
  }

  /** Waits until cache.log has so many matches of a pattern. */
  public void awaitLog(String pattern, int times) {
    Processes.waitUntil(() -> countInLog(pattern) >= times, this::log);
  }

  /** Shuts down cleanly. */
  public void stop() {
    if (process != null) {
      process.destroy();
      process.onExit().join();
    }
  }

  /** Ends it with SIGKILL, and clears away what would keep it from starting again. */
  public void kill() {
    if (process != null) {
      Processes.kill(process);
    }
    Processes.run(
        "sh",
        "-c",
        "rm -f \"$0\" /dev/shm/" + name() + "-*",
        directory.resolve("squid.pid").toString());
  }

  /** Squid's own figure for the bytes on disk. */
  public long usedBytes(String... headers) {
    String page = Client.once(port, "GET", "/squid-internal-mgr/storedir", headers).text();
    return SWAP_SIZE
        .matcher(page)
        .results()
        .mapToLong(size -> Math.round(1024 * Double.parseDouble(size.group(1))))
        .sum();
  }

  /** Whether Squid holds an object. The question is not logged as a request. */
  public boolean holds(String url, String... headers) {
    String[] all =
        Stream.concat(
                Stream.of(
                    "Cache-Control: only-if-cached, max-stale",
                    "User-Agent: " + SquidRequests.AGENT),
                Stream.of(headers))
            .toArray(String[]::new);
    return Client.once(port, "HEAD", url, all).status() == 200;
  }

  public String log() {
    return Processes.read(directory.resolve("squid.out"))
        + Processes.read(directory.resolve("cache.log"));
  }

  @Override
  public void close() {
    kill();
  }

  private boolean hasWorkers() {
    return Processes.read(configFile()).contains("\nworkers ");
  }

  /**
   * Whether Squid has opened its ports since this call. Each worker opens its own in its own time.
   */
  private BooleanSupplier listensAnew() {
    Stream<String> phrases =
        hasWorkers()
            ? PORT.matcher(Processes.read(configFile()))
                .results()
                .map(line -> "Accepting .* at .*:" + line.group(1) + " ")
            : Stream.of("Accepting .*HTTP");
    Map<String, Integer> before =
        phrases.distinct().collect(toMap(phrase -> phrase, this::countInLog));
    return () ->
        before.entrySet().stream().allMatch(old -> countInLog(old.getKey()) > old.getValue());
  }

  private boolean answers() {
    try {
      return Client.once(port, "GET", "/squid-internal-mgr/menu", "Connection: close").status() > 0;
    } catch (UncheckedIOException e) {
      return false;
    }
  }

  private int countInLog(String phrase) {
    return Processes.read(directory.resolve("cache.log")).split(phrase, -1).length - 1;
  }

  private String name() {
    return "private" + port;
  }

  private List<String> command(String... flags) {
    return Stream.concat(
            Stream.of(program, "-n", name(), "-f", configFile().toString()), Stream.of(flags))
        .toList();
  }
}
