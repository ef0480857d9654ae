package io.squidpilot.cli.setup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.cli.storeid.Manifest;
import io.squidpilot.cli.storeid.StoreIdHelper;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.SavedFiles;
import io.squidpilot.engine.text.TextFiles;
import io.squidpilot.service.admin.Json;
import io.squidpilot.service.admin.Tuning;
import io.squidpilot.service.config.Config;
import io.squidpilot.service.config.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The directory beside squid.conf that holds tune's changes, and the two lines that include it. */
final class TuneFiles {
  static final String FIRST = "first.conf";
  static final String LAST = "last.conf";
  static final String MANIFEST = "changes.json";

  private static final String BEGIN = Hookup.BEGIN + ", tune: ";
  private static final String BLOCK =
      Pattern.quote(BEGIN) + ".*\\R(?:.*\\R){1,3}?" + Pattern.quote(Hookup.END) + ".*";

  /** If squid.conf did not end in a line break, the last block has its break in front. */
  private static final Pattern BLOCKS =
      Pattern.compile("\\n" + BLOCK + "\\z|(?m:^)" + BLOCK + "\\R");

  private static final int MAX_BYTES = 16 << 20;

  private final Path directory;

  TuneFiles(ConfFile file) {
    directory = Path.of(file.path() + ".squidpilot-tune");
  }

  static boolean areIncludedIn(String text) {
    return text.contains(BEGIN);
  }

  /** Whether purge_helper needs these files, to put our helper in front of the operator's. */
  static boolean areNeededToPurge(Config config, SquidConf conf) {
    return config.get(Settings.PURGE_HELPER) && conf.withoutOurs().has("store_id_program");
  }

  /** Whether they have put it there. */
  static boolean passPurges(SquidConf conf) {
    return conf.all("acl").stream().anyMatch(acl -> acl.argument(0).equals(TuneLines.KEY_ACL));
  }

  /** For the commands that write nothing beside squid.conf. */
  static void requireUnneeded(Config config, SquidConf conf) {
    if (areNeededToPurge(config, conf) && !passPurges(conf)) {
      throw new BadInputException(
          "purge_helper must go in front of the helper at %s. Run 'squidpilot attach' on that file itself, or set purge_helper = false."
              .formatted(conf.withoutOurs().all("store_id_program").get(0).place()));
    }
  }

  static String withoutIncludes(String text) {
    return BLOCKS.matcher(text).replaceAll("");
  }

  String withIncludes(String text) {
    String rest = withoutIncludes(text);
    String last = block("keep these lines last", LAST);
    return block("keep these lines first", FIRST)
        + "\n"
        + rest
        + (rest.endsWith("\n") ? last + "\n" : "\n" + last);
  }

  /** A new text for squid.conf, with the includes if the old one has them. */
  String keepIncludes(ConfFile file, String next) {
    return areIncludedIn(file.text()) ? withIncludes(next) : next;
  }

  Path resolve(String name) {
    return directory.resolve(name);
  }

  List<Tuning.Applied> applied(ConfFile file) {
    return areIncludedIn(file.text()) ? Manifest.read(resolve(MANIFEST)).changes() : List.of();
  }

  /** The text of each file that exists. */
  Map<String, String> read() {
    Map<String, String> texts = new LinkedHashMap<>();
    Stream.of(FIRST, LAST, MANIFEST)
        .filter(name -> Files.exists(resolve(name)))
        .forEach(name -> texts.put(name, TextFiles.read(resolve(name), MAX_BYTES)));
    return texts;
  }

  /** The texts that put a manifest's changes into force. */
  Map<String, String> textsFor(Manifest manifest, SquidConf conf, boolean purges) {
    TuneLines lines = new TuneLines(manifest, conf, purges);
    Path helper =
        (canSquidRun(home()) ? home() : resolve("helper"))
            .resolve("bin")
            .resolve(StoreIdHelper.PROGRAM);
    return Map.of(
        FIRST, lines.first(helper, resolve(MANIFEST)),
        LAST, lines.last(),
        MANIFEST, Json.writePretty(manifest) + "\n");
  }

  /** Replaces the files, or removes the directory if there are none. */
  void write(Map<String, String> texts) {
    try {
      if (texts.isEmpty()) {
        delete();
        return;
      }
      open(Files.createDirectories(directory));
      for (Map.Entry<String, String> file : texts.entrySet()) {
        SavedFiles.write(resolve(file.getKey()), out -> out.write(file.getValue()));
        Files.setPosixFilePermissions(
            resolve(file.getKey()), PosixFilePermissions.fromString("rw-r--r--"));
      }
      if (texts.getOrDefault(FIRST, "").contains(resolve("helper").toString())) {
        copyHelper();
      }
    } catch (IOException e) {
      throw BadInputException.cannot("write", directory, e);
    }
  }

  private String block(String advice, String name) {
    String include =
        new String(TuneLines.naming("include", resolve(name)).getBytes(UTF_8), ISO_8859_1);
    return BEGIN + advice + " ---\n" + include + Hookup.END + " ---";
  }

  private static Path home() {
    return Path.of(System.getProperty("squidpilot.home", "/usr/share/squidpilot"))
        .toAbsolutePath()
        .normalize();
  }

  /** Squid runs helpers as its own user, who cannot enter a private home directory. */
  private static boolean canSquidRun(Path home) {
    try {
      for (Path path = home.resolve("bin").resolve(StoreIdHelper.PROGRAM);
          path != null;
          path = path.getParent()) {
        if (!Files.getPosixFilePermissions(path).contains(PosixFilePermission.OTHERS_EXECUTE)) {
          return false;
        }
      }
      return true;
    } catch (IOException e) {
      throw BadInputException.cannot("read", home, e);
    }
  }

  private void copyHelper() throws IOException {
    Path lib =
        Files.isDirectory(home().resolve("lib"))
            ? home().resolve("lib")
            : home().resolve("admin-cli/target/lib");
    open(Files.createDirectories(resolve("helper")));
    for (Path from : List.of(home().resolve("bin"), lib)) {
      Path to = open(Files.createDirectories(resolve("helper").resolve(from.getFileName())));
      try (Stream<Path> files = Files.list(from)) {
        for (Path file : files.toList()) {
          open(
              Files.copy(
                  file, to.resolve(file.getFileName()), StandardCopyOption.REPLACE_EXISTING));
        }
      }
    }
  }

  private static Path open(Path path) throws IOException {
    return Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rwxr-xr-x"));
  }

  private void delete() throws IOException {
    if (Files.exists(directory)) {
      try (Stream<Path> paths = Files.walk(directory)) {
        for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(path);
        }
      }
    }
  }
}
