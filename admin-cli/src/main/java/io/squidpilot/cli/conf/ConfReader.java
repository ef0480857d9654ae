package io.squidpilot.cli.conf;

import static java.util.stream.Collectors.toSet;

import io.squidpilot.cli.conf.SquidConf.Directive;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.TextFiles;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** Reads a squid.conf as Squid does: with its includes, and without the arms that are not taken. */
final class ConfReader {
  private static final int MAX_FILE_BYTES = 64 << 20;
  private static final int MAX_INCLUDE_DEPTH = 16;
  private static final int MAX_FILES = 1000;
  private static final Pattern EQUATION = Pattern.compile("(-?\\d{1,9}) ?= ?(-?\\d{1,9})");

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

  private final List<Directive> directives = new ArrayList<>();
  private int files;

  private ConfReader() {}

  /** The directives that any of these processes obeys. */
  static List<Directive> read(Path file, Set<Integer> processes) {
    ConfReader reader = new ConfReader();
    reader.readFile(file, 0, false, processes);
    return List.copyOf(reader.directives);
  }

  private void readFile(Path file, int depth, boolean includedByUs, Set<Integer> readers) {
    if (depth > MAX_INCLUDE_DEPTH || ++files > MAX_FILES) {
      throw new BadInputException(
          file + ": includes are nested over 16 deep or name over 1000 files. Look for a loop.");
    }
    boolean ours = false;
    int number = 0;
    StringBuilder logical = new StringBuilder();
    // Who takes each open arm. Squid heeds only the innermost.
    Deque<Set<Integer>> arms = new ArrayDeque<>();
    for (String physical : TextFiles.read(file, MAX_FILE_BYTES).split("\n", -1)) {
      number++;
      String line = physical.strip();
      ours = line.startsWith(SquidConf.BEGIN) || (ours && !line.startsWith(SquidConf.END));
      if (line.isEmpty() || line.startsWith("#")) {
        continue;
      }
      logical.append(line);
      if (line.endsWith("\\")) {
        logical.setLength(logical.length() - 1);
        continue;
      }
      List<String> words = wordsOf(logical.toString());
      logical.setLength(0);
      String name = ALIASES.getOrDefault(words.get(0), words.get(0));
      List<String> arguments = words.subList(1, words.size());
      Set<Integer> obeying = arms.isEmpty() ? readers : arms.element();
      switch (name) {
        case "if" ->
            arms.push(
                readers.stream()
                    .filter(process -> holds(String.join(" ", arguments), process))
                    .collect(toSet()));
        case "else" -> {
          arms.poll();
          arms.push(readers.stream().filter(one -> !obeying.contains(one)).collect(toSet()));
        }
        case "endif" -> arms.poll();
        default ->
            accept(
                new Directive(name, arguments, file, number, ours || includedByUs, obeying), depth);
      }
    }
  }

  /** A logformat runs to the end of its line, and its white space and any # are part of it. */
  private static List<String> wordsOf(String line) {
    return line.matches("(?s)logformat\\s.*")
        ? List.of(line.strip().split("\\s+", 3))
        : List.of(line.replaceFirst("\\s#.*", "").strip().split("\\s+"));
  }

  /** A condition that only the running Squid can judge, on its service name, is taken to hold. */
  private static boolean holds(String condition, int process) {
    Matcher equation =
        EQUATION.matcher(condition.replace(SquidConf.PROCESS_NUMBER, Integer.toString(process)));
    return equation.matches()
        ? Integer.parseInt(equation.group(1)) == Integer.parseInt(equation.group(2))
        : !condition.equals("false");
  }

  private void accept(Directive directive, int depth) {
    if (directive.processes().isEmpty()) {
      return;
    }
    directives.add(directive);
    if (directive.name().equals("include")) {
      try {
        directive.arguments().forEach(pattern -> include(directive, pattern, depth + 1));
      } catch (InvalidPathException | PatternSyntaxException e) {
        throw new BadInputException(directive.place() + ": this is no valid path to include.", e);
      } catch (BadInputException e) {
        throw depth == 0 ? e.at(directive.place()) : e;
      }
    }
  }

  private void include(Directive directive, String pattern, int depth) {
    Path including = directive.file().toAbsolutePath();
    if (!pattern.contains(SquidConf.PROCESS_NUMBER)) {
      included(including, pattern)
          .forEach(file -> readFile(file, depth, directive.ours(), directive.processes()));
      return;
    }
    for (Integer process : directive.processes().stream().sorted().toList()) {
      // A lone worker has one of two numbers, and so one of two files.
      included(including, pattern.replace(SquidConf.PROCESS_NUMBER, process.toString())).stream()
          .filter(Files::exists)
          .forEach(file -> readFile(file, depth, directive.ours(), Set.of(process)));
    }
  }

  /** A macro stands for every value that it might have, short of naming the including file. */
  private static List<Path> included(Path including, String pattern) {
    String plain = pattern.replace("\"", "");
    String glob = plain.replaceAll("\\$\\{\\w+}", "*");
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
    return matches.stream().filter(match -> isHidden(match) == isHidden(pattern)).sorted().toList();
  }

  private static boolean isHidden(Path path) {
    return path.getFileName().toString().startsWith(".");
  }
}
