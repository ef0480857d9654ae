package io.squidpilot.harness.rig;

import static java.util.Objects.requireNonNull;

import io.squidpilot.cli.Squidpilot;
import io.squidpilot.service.admin.AdminClient;
import io.squidpilot.service.admin.Operation;
import io.squidpilot.service.admin.Status;
import io.squidpilot.service.internal.socket.AdminSocket;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A squidpilotd from this checkout, with its own configuration, ports and state. */
public final class PrivatePilot implements AutoCloseable {
  /** What a command printed, and its exit code. */
  public record Result(int exitCode, String out, String err) {}

  private final Path directory;
  private final int squidPort;
  private final Map<String, Integer> ports = new LinkedHashMap<>();
  private @Nullable Process process;
  private String javaOptions = "";
  private List<String> launcher = List.of();

  public PrivatePilot(Path directory, int squidPort) {
    this.directory = directory;
    this.squidPort = squidPort;
    Stream.of("icap", "access_log", "store_log", "web")
        .forEach(name -> ports.put(name, Ports.free()));
    configure("");
  }

  /** The checkout that was built. */
  public static Path home() {
    return Path.of(System.getProperty("squidpilot.home", "."));
  }

  /** Runs the CLI in this JVM. */
  public static Result runCli(String... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int exitCode = Squidpilot.run(new PrintWriter(out), new PrintWriter(err), arguments);
    return new Result(exitCode, out.toString(), err.toString());
  }

  public Path configFile() {
    return directory.resolve("squidpilot.toml");
  }

  public Path stateDir() {
    return directory.resolve("state");
  }

  /** The port of a key in the section "listen". */
  public int port(String name) {
    return requireNonNull(ports.get(name));
  }

  /** Writes the configuration, with these lines of dotted keys added. */
  public void configure(String lines) {
    StringBuilder toml =
        new StringBuilder(
            "state_dir = \"%s\"\nsquid.proxy = \"127.0.0.1:%d\"\n"
                .formatted(stateDir(), squidPort));
    ports.forEach(
        (name, port) -> toml.append("listen.%s = \"127.0.0.1:%d\"\n".formatted(name, port)));
    Processes.write(configFile(), toml + lines.replace("DIR/", directory + "/") + "\n");
  }

  public void setJavaOptions(String options) {
    javaOptions = options;
  }

  /** Starts under a limit on the size of files, which fails its writes as a full disk does. */
  public void startWithFullDisk() {
    launcher = List.of("sh", "-c", "ulimit -f 1024; exec \"$0\" \"$@\"");
    start();
    launcher = List.of();
  }

  /** Starts the process without waiting for it. */
  public Process launch() {
    List<String> command = new ArrayList<>(launcher);
    Collections.addAll(
        command, home().resolve("bin/squidpilotd").toString(), "--config", configFile().toString());
    return Processes.start(
        directory.resolve("pilot.log"), command, Map.of("SQUIDPILOT_JAVA_OPTS", javaOptions));
  }

  public void start() {
    Process started = launch();
    process = started;
    Processes.waitUntil(() -> !started.isAlive() || answers(), this::log);
    if (!started.isAlive()) {
      throw new IllegalStateException("squidpilotd did not start:\n" + log());
    }
  }

  public Process process() {
    return requireNonNull(process);
  }

  /** Sends SIGTERM and returns the exit code. */
  public int stop() {
    process().destroy();
    return process().onExit().join().exitValue();
  }

  public void kill() {
    if (process != null) {
      Processes.kill(process);
    }
  }

  public Status status() {
    return new AdminClient(AdminSocket.in(stateDir())).ask(Status.GET, new Operation.Nothing());
  }

  /** Runs a command of the CLI against this service. */
  public Result cli(String... arguments) {
    return runCli(
        Stream.concat(Stream.of(arguments), Stream.of("--config", configFile().toString()))
            .toArray(String[]::new));
  }

  /** Runs a command that must succeed, and returns its output. */
  public String output(String... arguments) {
    Result result = cli(arguments);
    if (result.exitCode() != 0) {
      throw new IllegalStateException(List.of(arguments) + " failed: " + result);
    }
    return result.out();
  }

  public String log() {
    return Processes.read(directory.resolve("pilot.log"));
  }

  @Override
  public void close() {
    kill();
  }

  private boolean answers() {
    try {
      return status().uptimeSeconds() >= 0;
    } catch (AdminClient.UnavailableException e) {
      return false;
    }
  }
}
