package io.squidpilot.cli.conf;

import static java.util.Objects.requireNonNull;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Units;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * The cache that a squid.conf describes: its directories taken as one, or else its memory.
 *
 * @param policy the name under which the simulator knows what Squid does by itself
 * @param swept whether Squid evicts once a second, between the two marks
 * @param caveats what a single simulated cache leaves out, in words for the user
 */
public record ConfStore(
    long bytes,
    long blockBytes,
    long maxObjectBytes,
    String policy,
    boolean swept,
    int lowPercent,
    int highPercent,
    List<String> caveats) {
  private static final long PAGE_BYTES = 4096;
  private static final long ROCK_SLOT_BYTES = 16_384;

  public static ConfStore read(Path file) {
    SquidConf conf = SquidConf.read(file);
    List<SquidConf.Directive> dirs =
        conf.all("cache_dir").stream().filter(dir -> !dir.argument(0).equals("null")).toList();
    long maxObject = size(conf, "maximum_object_size", 4 << 20);
    if (dirs.isEmpty()) {
      return memory(conf, file, maxObject);
    }
    long bytes = 0;
    long largest = 0;
    SquidConf.Directive main = dirs.get(0);
    for (SquidConf.Directive dir : dirs) {
      bytes +=
          bytesOf(dir) * dir.argumentOfEach(1).stream().distinct().limit(conf.workers()).count();
      largest = Math.max(largest, option(dir, "max-size", maxObject));
      main = bytesOf(dir) > bytesOf(main) ? dir : main;
    }
    boolean rock = main.argument(0).equals("rock");
    // A cache_dir takes the policy that stands above it.
    List<SquidConf.Directive> above = conf.directives().subList(0, conf.directives().indexOf(main));
    return new ConfStore(
        bytes,
        rock ? slotBytesOf(main) : PAGE_BYTES,
        largest,
        rock ? "squid-rock" : policyOf(new SquidConf(above), "cache_replacement_policy"),
        !rock,
        percent(conf, "cache_swap_low", 90),
        percent(conf, "cache_swap_high", 95),
        caveats(conf, dirs));
  }

  private static ConfStore memory(SquidConf conf, Path file, long maxObject) {
    long bytes = size(conf, "cache_mem", 256 << 20);
    if (bytes == 0) {
      throw new BadInputException(
          file + " has neither a cache_dir nor cache_mem, so Squid stores nothing. Add one.");
    }
    return new ConfStore(
        bytes,
        PAGE_BYTES,
        Math.min(maxObject, size(conf, "maximum_object_size_in_memory", 512 << 10)),
        policyOf(conf, "memory_replacement_policy"),
        false,
        100,
        100,
        List.of(
            "Squid has no cache_dir, so this is its memory cache, which squidpilot does not"
                + " steer."));
  }

  private static List<String> caveats(SquidConf conf, List<SquidConf.Directive> dirs) {
    List<String> caveats = new ArrayList<>();
    if (conf.workers() > 1 && dirs.stream().anyMatch(dir -> !dir.argument(0).equals("rock"))) {
      caveats.add(
          "The workers have separate caches, which get fewer hits than the single one simulated.");
    } else if (dirs.size() > 1) {
      caveats.add("The directories are simulated as one, of the largest one's kind.");
    }
    if (size(conf, "minimum_object_size", 0) > 0
        || dirs.stream().allMatch(dir -> option(dir, "min-size", 0) > 0)) {
      caveats.add("The least object size is not simulated; --except smaller-than=SIZE does that.");
    }
    return caveats;
  }

  private static String policyOf(SquidConf conf, String directive) {
    return switch (conf.last(directive)
        .map(line -> line.argument(1))
        .orElse("")
        .toUpperCase(Locale.ROOT)) {
      case "GDSF" -> "squid-gdsf";
      case "LFUDA" -> "squid-lfuda";
      default -> "squid-lru";
    };
  }

  private static long bytesOf(SquidConf.Directive dir) {
    if (!dir.argument(2).matches("0*[1-9]\\d{0,8}")) {
      throw new BadInputException(
          dir.place() + ": a cache_dir needs a type, a path and a size in MB above zero.");
    }
    return Long.parseLong(dir.argument(2)) << 20;
  }

  private static long slotBytesOf(SquidConf.Directive dir) {
    long bytes = option(dir, "slot-size", ROCK_SLOT_BYTES);
    if (bytes == 0 || bytes > Math.min(bytesOf(dir), 1 << 30)) {
      throw new BadInputException(
          dir.place() + ": slot-size must be above zero and fit the directory.");
    }
    return bytes;
  }

  private static long option(SquidConf.Directive dir, String name, long fallback) {
    return dir.arguments().stream()
        .filter(option -> option.matches(name + "=\\d{1,18}"))
        .mapToLong(option -> Long.parseLong(option.substring(name.length() + 1)))
        .findFirst()
        .orElse(fallback);
  }

  private static long size(SquidConf conf, String name, long fallback) {
    SquidConf.Directive line = conf.last(name).orElse(null);
    try {
      return line == null ? fallback : Units.parseBytes(String.join(" ", line.arguments()));
    } catch (BadInputException e) {
      throw e.at(requireNonNull(line).place());
    }
  }

  private static int percent(SquidConf conf, String name, int fallback) {
    String text = conf.value(name, Integer.toString(fallback));
    if (!text.matches("[1-9]\\d?|100")) {
      throw new BadInputException(
          conf.last(name).orElseThrow().place() + ": " + name + " takes a number from 1 to 100.");
    }
    return Integer.parseInt(text);
  }
}
