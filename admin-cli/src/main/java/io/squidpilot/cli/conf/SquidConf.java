package io.squidpilot.cli.conf;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The directives of a squid.conf and its includes that one of Squid's workers obeys, in order. */
public record SquidConf(List<Directive> directives) {
  public static final Path DEFAULT_FILE = Path.of("/etc/squid/squid.conf");

  /** A configuration with nothing but Squid's defaults. */
  public static final SquidConf STOCK = new SquidConf(List.of());

  public static final String PROCESS_NUMBER = "${process_number}";

  /** The lines that enclose ours. */
  public static final String BEGIN = "# --- squidpilot begin";

  public static final String END = "# --- squidpilot end";

  private static final int MAX_WORKERS = 128;

  /**
   * One logical line.
   *
   * @param name the directive's present name, even if the line has an older one
   * @param ours whether it stands between the marks of squidpilot's own lines, or is included there
   * @param processes the numbers of the workers that obey it
   */
  public record Directive(
      String name,
      List<String> arguments,
      Path file,
      int line,
      boolean ours,
      Set<Integer> processes) {
    /** An argument, or "". */
    public String argument(int index) {
      return index < arguments.size() ? arguments.get(index) : "";
    }

    /** An argument as each of those workers reads it. */
    public List<String> argumentOfEach(int index) {
      return processes.stream()
          .sorted()
          .map(process -> argument(index).replace(PROCESS_NUMBER, process.toString()))
          .toList();
    }

    public String text() {
      return without(argument -> false);
    }

    /** The line with some of its arguments left out. */
    public String without(Predicate<String> unwanted) {
      return Stream.concat(Stream.of(name), arguments.stream().filter(unwanted.negate()))
          .collect(joining(" "));
    }

    public String place() {
      return file + ":" + line;
    }
  }

  public static SquidConf read(Path file) {
    // A lone worker is process 1, or 0 under -N.
    SquidConf alone = new SquidConf(ConfReader.read(file, Set.of(0, 1)));
    return alone.workers() == 1
        ? alone
        : new SquidConf(
            ConfReader.read(
                file, IntStream.rangeClosed(1, alone.workers()).boxed().collect(toSet())));
  }

  public int workers() {
    String count = value("workers", "1");
    return count.matches("\\d{1,9}")
        ? Math.max(1, Math.min(Integer.parseInt(count), MAX_WORKERS))
        : 1;
  }

  /** Whether a directive that is off by default is on. */
  public boolean isOn(String name) {
    return value(name, "off").matches("on|enable");
  }

  /** The configuration as it would be without our lines. */
  public SquidConf withoutOurs() {
    return new SquidConf(directives.stream().filter(directive -> !directive.ours()).toList());
  }

  public List<Directive> all(String name) {
    return directives.stream().filter(directive -> directive.name().equals(name)).toList();
  }

  public boolean has(String name) {
    return !all(name).isEmpty();
  }

  /** The line in force, for a directive that takes one value. */
  public Optional<Directive> last(String name) {
    return all(name).stream().reduce((first, second) -> second);
  }

  /** The first argument of the line in force. */
  public String value(String name, String fallback) {
    return last(name).map(directive -> directive.argument(0)).orElse(fallback);
  }
}
