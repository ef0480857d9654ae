package io.squidpilot.cli.setup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.engine.text.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds a Squid by its command line, where no pid file names it. */
final class SquidProcesses {
  private static final Pattern PROGRAM = Pattern.compile("(.*/)?squid(\\d|-openssl|-gnutls)?");
  private static final Pattern LOADER = Pattern.compile(".*/ld-(linux|musl)[^/]*");

  /** Letters that take no value may share the dash. */
  private static final String FLAGS = "-[CDFNRSYXs]*";

  private static final Pattern CONF_OPTION = Pattern.compile(FLAGS + "f(.*)");
  private static final Pattern NOT_A_MASTER = Pattern.compile("--kid.*|" + FLAGS + "[kvz].*");

  private SquidProcesses() {}

  /** The master process of the one Squid that reads this file. */
  static Optional<Long> masterOf(Path conf) {
    List<Long> masters =
        ProcessHandle.allProcesses()
            .map(ProcessHandle::pid)
            .filter(pid -> reads(pid, conf))
            .toList();
    return masters.size() == 1 ? Optional.of(masters.get(0)) : Optional.empty();
  }

  /** The configuration that a command line gives to a master process, if it starts one. */
  static Optional<String> confOf(List<String> command) {
    boolean isSquid =
        PROGRAM.matcher(command.get(0)).matches()
            || (LOADER.matcher(command.get(0)).matches()
                && command.stream().anyMatch(PROGRAM.asMatchPredicate()));
    if (!isSquid || command.stream().anyMatch(NOT_A_MASTER.asMatchPredicate())) {
      return Optional.empty();
    }
    String conf = SquidConf.DEFAULT_FILE.toString();
    for (int i = 1; i < command.size(); i++) {
      Matcher option = CONF_OPTION.matcher(command.get(i));
      if (option.matches()) {
        conf =
            option.group(1).isEmpty() && i + 1 < command.size()
                ? command.get(i + 1)
                : option.group(1);
      }
    }
    return Optional.of(conf);
  }

  static boolean isSameFile(Path one, Path other) {
    try {
      return Files.isSameFile(one, other);
    } catch (IOException e) {
      return false;
    }
  }

  private static boolean reads(long pid, Path conf) {
    Path process = Path.of("/proc", Long.toString(pid));
    try {
      String command = new String(Files.readAllBytes(process.resolve("cmdline")), UTF_8);
      Optional<String> named = confOf(List.of(command.split("\0", -1)));
      // In a container, the same path is another file.
      return named.isPresent()
          && nesting(process) == nesting(Path.of("/proc/self"))
          && SquidConf.read(process.resolve("cwd").resolve(named.get())).directives().stream()
              .map(SquidConf.Directive::file)
              .distinct()
              .anyMatch(file -> isSameFile(file, conf));
    } catch (IOException | InvalidPathException | BadInputException e) {
      // It has ended, or its files are not ours to read.
      return false;
    }
  }

  /** How many pid namespaces a process is in. */
  private static long nesting(Path process) throws IOException {
    return new String(Files.readAllBytes(process.resolve("status")), UTF_8)
        .lines()
        .filter(line -> line.startsWith("NSpid:"))
        .flatMapToInt(String::chars)
        .filter(c -> c == '\t')
        .count();
  }
}
