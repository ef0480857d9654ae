package io.squidpilot.harness.rig;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Starts child processes, and sees to it that they and their files end with this JVM. */
public final class Processes {
  private static final Duration PATIENCE = Duration.ofSeconds(90);
  private static final Set<Path> DIRECTORIES = ConcurrentHashMap.newKeySet();
  private static boolean exiting;

  static {
    Runtime.getRuntime().addShutdownHook(new Thread(Processes::cleanUp));
  }

  private Processes() {}

  /** Starts a command whose output is appended to a file. */
  public static synchronized Process start(
      Path log, List<String> command, Map<String, String> environment) {
    try {
      while (exiting) {
        Processes.class.wait();
      }
      ProcessBuilder builder =
          new ProcessBuilder(command)
              .redirectErrorStream(true)
              .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()));
      builder.environment().putAll(environment);
      return builder.start();
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException("cannot run " + command.get(0), e);
    }
  }

  /** Runs a command to its end and returns its output. Throws if it fails. */
  public static String run(String... command) {
    try {
      Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
      String output = new String(process.getInputStream().readAllBytes(), ISO_8859_1);
      if (process.onExit().join().exitValue() != 0) {
        throw new IllegalStateException(String.join(" ", command) + " failed:\n" + output);
      }
      return output;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Runs a script, with arguments from $0, where its mounts are seen by nothing else. */
  public static String inPrivateMounts(String script, Object... arguments) {
    String namespaces = System.getProperty("user.name").equals("root") ? "-m" : "-rm";
    return run(
        Stream.concat(Stream.of("unshare", namespaces, "sh", "-c", script), Stream.of(arguments))
            .map(String::valueOf)
            .toArray(String[]::new));
  }

  /** Sends a signal such as "STOP" to one of our own children. */
  public static void signal(Process process, String name) {
    run("sh", "-c", "kill -s " + name + " " + process.pid());
  }

  /** Ends a process and its descendants with SIGKILL. */
  public static void kill(Process process) {
    List<ProcessHandle> descendants = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    descendants.forEach(ProcessHandle::destroyForcibly);
  }

  /** Waits until a condition holds. Throws with the explanation if it takes too long. */
  public static void waitUntil(BooleanSupplier condition, Supplier<String> explanation) {
    waitUntil(condition, explanation, PATIENCE);
  }

  public static void waitUntil(
      BooleanSupplier condition, Supplier<String> explanation, Duration patience) {
    long deadline = System.nanoTime() + patience.toNanos();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() > deadline) {
        throw new IllegalStateException("gave up waiting: " + explanation.get());
      }
      LockSupport.parkNanos(MILLISECONDS.toNanos(50));
    }
  }

  /** A scratch directory that Squid can use after it has dropped root. */
  public static Path scratchDirectory() {
    try {
      Path directory = Files.createTempDirectory("squidpilot-");
      DIRECTORIES.add(directory);
      return Files.setPosixFilePermissions(directory, PosixFilePermissions.fromString("rwxrwxrwx"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static void delete(Path tree) {
    run("rm", "-rf", tree.toString());
    DIRECTORIES.remove(tree);
  }

  public static void write(Path file, String text) {
    try {
      Files.writeString(file, text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Writes a shell script that anybody may run. */
  public static void writeScript(Path file, String commands) {
    write(file, "#!/bin/sh\n" + commands + "\n");
    try {
      Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwxr-xr-x"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A file's text, or "" if it is not there. */
  public static String read(Path file) {
    try {
      return Files.readString(file, ISO_8859_1);
    } catch (IOException e) {
      return "";
    }
  }

  private static void cleanUp() {
    synchronized (Processes.class) {
      exiting = true;
    }
    ProcessHandle.current().descendants().toList().forEach(ProcessHandle::destroyForcibly);
    DIRECTORIES.forEach(Processes::delete);
  }
}
