package io.squidpilot.harness.array;

import io.squidpilot.harness.rig.PrivatePilot;
import io.squidpilot.harness.rig.Processes;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** One machine of the array: a network namespace that scripts/array has made, and a directory. */
final class Host implements AutoCloseable {
  private static final Path EXAMPLE = PrivatePilot.home().resolve("conf-examples/carp");

  private final Path directory = Processes.scratchDirectory();
  private final List<Process> processes = new ArrayList<>();
  private final String name;
  private final Path conf = directory.resolve("squid.conf");
  private final Path toml = directory.resolve("squidpilot.toml");

  /** Copies an example's file, with this host's paths and size. */
  Host(String name, String example, int megabytes) {
    this.name = name;
    Processes.write(
        conf,
        Processes.read(EXAMPLE.resolve(example))
                .replace(
                    "/var/spool/squid 50000 16 256", directory + "/cache " + megabytes + " 4 16")
                .replace("/var/log/squid", directory.toString())
            + """
            visible_hostname %s
            cache_log %s/cache.log
            pid_filename none
            pinger_enable off
            netdb_filename none
            dns_nameservers 127.0.0.1
            cache_mem 0
            """
                .formatted(name, directory));
    Processes.write(
        toml,
        "state_dir = \"%s/state\"\n%s"
            .formatted(directory, Processes.read(EXAMPLE.resolve("squidpilot.toml"))));
  }

  static String program(String name) {
    return PrivatePilot.home().resolve("bin").resolve(name).toString();
  }

  void attach() {
    run(program("squidpilot"), "attach", "-y", "--squid-conf", conf, "-c", toml);
  }

  void startSquid() {
    run("squid", "-N", "-z", "-n", name, "-f", conf);
    startListener(3128, "squid", "-N", "-n", name, "-f", conf);
  }

  /** Starts the service, and an sshd that admits one key. */
  void startPilot(Path key) {
    startListener(1347, program("squidpilotd"), "-c", toml);
    Path settings = directory.resolve("sshd_config");
    Processes.write(
        settings,
        """
        HostKey %1$s
        AuthorizedKeysFile %1$s.pub
        AuthenticationMethods publickey
        StrictModes no
        PidFile none
        SetEnv SQUIDPILOT_CONFIG=%2$s
        """
            .formatted(key, toml));
    startListener(22, "/usr/sbin/sshd", "-D", "-e", "-f", settings);
  }

  /** Ends all of its processes with SIGKILL. */
  void kill() {
    processes.forEach(Processes::kill);
    processes.clear();
  }

  @Override
  public void close() {
    kill();
    Processes.delete(directory);
  }

  private void startListener(int port, Object... command) {
    Path log = directory.resolve("output.log");
    processes.add(Processes.start(log, inside(command), Map.of()));
    Processes.waitUntil(
        () -> !run("ss", "-Hltn", "sport", "=", port).isBlank(), () -> Processes.read(log));
  }

  private String run(Object... command) {
    return Processes.run(inside(command).toArray(String[]::new));
  }

  private List<String> inside(Object... command) {
    return Stream.concat(Stream.of("ip", "netns", "exec", name), Stream.of(command))
        .map(String::valueOf)
        .toList();
  }
}
