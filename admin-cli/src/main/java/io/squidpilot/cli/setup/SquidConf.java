package io.squidpilot.cli.setup;

import static java.util.stream.Collectors.joining;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.TextFiles;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;

/**
 * The directives of a squid.conf and its includes, in order. Both arms of an {@code if} are read.
 */
record SquidConf(List<Directive> directives) {
  static final Path DEFAULT_FILE = Path.of("/etc/squid/squid.conf");

  /** A configuration with nothing but Squid's defaults. */
  static final SquidConf STOCK = new SquidConf(List.of());

  private static final int MAX_FILE_BYTES = 64 << 20;
  private static final int MAX_INCLUDE_DEPTH = 16;
  private static final int MAX_FILES = 1000;

  /** Older names that Squid still accepts for the directives that we read. */
  private static final Map<String, String> ALIASES =
      Map.ofEntries(
          Map.entry("ascii_port", "http_port"),
          Map.entry("cache_access_log", "access_log"),
          Map.entry("cache_swap_log", "cache_swap_state"),
          Map.entry("icap_access", "adaptation_access"),
          Map.entry("no_cache", "cache"),
          Map.entry("redirect_program", "url_rewrite_program"),
          Map.entry("redirector_access", "url_rewrite_access"),
          Map.entry("storeurl_rewrite_access", "store_id_access"),
          Map.entry("storeurl_rewrite_program", "store_id_program"));

  /**
   * One logical line.
   *
   * @param name the directive's present name, even if the line has an older one
   * @param ours whether it stands between the marks of squidpilot's own lines, or is included there
   */
  record Directive(String name, List<String> arguments, Path file, int line, boolean ours) {
    /** An argument, or "". */
    String argument(int index) {
      return index < arguments.size() ? arguments.get(index) : "";
    }

    String text() {
      return without(argument -> false);
    }

    /** The line with some of its arguments left out. */
    String without(Predicate<String> unwanted) {
      return Stream.concat(Stream.of(name), arguments.stream().filter(unwanted.negate()))
          .collect(joining(" "));
    }

    String place() {
      return file + ":" + line;
    }
  }

  static SquidConf read(Path file) {
    Reader reader = new Reader();
    reader.read(file, 0, false);
    return new SquidConf(List.copyOf(reader.directives));
  }

  /** The configuration as it would be without our lines. */
  SquidConf withoutOurs() {
    return new SquidConf(directives.stream().filter(directive -> !directive.ours()).toList());
  }

  List<Directive> all(String name) {
    return directives.stream().filter(directive -> directive.name().equals(name)).toList();
  }

  boolean isBefore(Directive first, Directive second) {
    return directives.indexOf(first) < directives.indexOf(second);
  }

  boolean has(String name) {
    return !all(name).isEmpty();
  }

  /** The line in force, for a directive that takes one value. */
  Optional<Directive> last(String name) {
    return all(name).stream().reduce((first, second) -> second);
  }

  /** The first argument of the line in force. */
  String value(String name, String fallback) {
    return last(name).map(directive -> directive.argument(0)).orElse(fallback);
  }

  private static final class Reader {
    private final List<Directive> directives = new ArrayList<>();
    private int files;

    void read(Path file, int depth, boolean includedByUs) {
      if (depth > MAX_INCLUDE_DEPTH || ++files > MAX_FILES) {
        throw new BadInputException(
            file + ": includes are nested over 16 deep or name over 1000 files. Look for a loop.");
      }
      boolean ours = false;
      int number = 0;
      StringBuilder logical = new StringBuilder();
      for (String physical : TextFiles.read(file, MAX_FILE_BYTES).split("\n", -1)) {
        number++;
        String line = physical.strip();
        ours = line.startsWith(Hookup.BEGIN) || (ours && !line.startsWith(Hookup.END));
        if (line.startsWith("#")) {
          continue;
        }
        logical.append(line);
        if (line.endsWith("\\")) {
          logical.setLength(logical.length() - 1);
        } else if (!logical.isEmpty()) {
          List<String> words =
              List.of(logical.toString().replaceFirst("\\s#.*", "").strip().split("\\s+"));
          String name = ALIASES.getOrDefault(words.get(0), words.get(0));
          accept(
              new Directive(
                  name, words.subList(1, words.size()), file, number, ours || includedByUs),
              depth);
          logical.setLength(0);
        }
      }
    }

    private void accept(Directive directive, int depth) {
      directives.add(directive);
      if (directive.name().equals("include")) {
        try {
          for (String pattern : directive.arguments()) {
            included(directive.file().toAbsolutePath(), pattern)
                .forEach(file -> read(file, depth + 1, directive.ours()));
          }
        } catch (InvalidPathException | PatternSyntaxException e) {
          throw new BadInputException(directive.place() + ": this is no valid path to include.", e);
        } catch (BadInputException e) {
          throw depth == 0 ? e.at(directive.place()) : e;
        }
      }
    }

    /** A macro stands for every value that it might have, short of naming the including file. */
    private static List<Path> included(Path including, String pattern) {
      String plain = pattern.replace("\"", "");
      String glob = plain.replace("${process_number}", "[0-9]*").replaceAll("\\$\\{\\w+}", "*");
      return expand(including.resolveSibling(glob)).stream()
          .filter(file -> glob.equals(plain) || !file.equals(including))
          .toList();
    }

    private static List<Path> expand(Path pattern) {
      Path parent = pattern.getParent();
      if (parent == null || !pattern.toString().matches(".*[*?\\[].*")) {
        return List.of(pattern);
      }
      List<Path> matches = new ArrayList<>();
      for (Path directory : expand(parent)) {
        if (Files.isDirectory(directory)) {
          try (DirectoryStream<Path> entries =
              Files.newDirectoryStream(directory, pattern.getFileName().toString())) {
            entries.forEach(matches::add);
          } catch (IOException e) {
            throw BadInputException.cannot("list", directory, e);
          }
        }
      }
      // As in glob(3), no wildcard matches a leading dot.
      return matches.stream()
          .filter(match -> isHidden(match) == isHidden(pattern))
          .sorted()
          .toList();
    }

    private static boolean isHidden(Path path) {
      return path.getFileName().toString().startsWith(".");
    }
  }
}
