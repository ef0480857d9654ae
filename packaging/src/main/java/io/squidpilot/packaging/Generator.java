package io.squidpilot.packaging;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.squidpilot.cli.Squidpilot;
import io.squidpilot.service.internal.squid.HookupProtocol;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import java.util.zip.Deflater;
import org.apache.commons.compress.compressors.gzip.GzipCompressorOutputStream;
import org.apache.commons.compress.compressors.gzip.GzipParameters;

/** Completes the tree from which all three packages are made. */
public final class Generator {
  private Generator() {}

  /**
   * Takes the tree, the time of the release, its version, its maintainer and the licence templates.
   */
  public static void main(String[] args) throws IOException {
    Path tree = Path.of(args[0]);
    OffsetDateTime released = OffsetDateTime.parse(args[1]);
    for (Map.Entry<String, Roff> page :
        ManPages.all(released.toLocalDate().toString()).entrySet()) {
      writeGzip(tree.resolve("man/" + page.getKey() + ".gz"), page.getValue().toString());
    }
    Path config = tree.resolve("etc/squidpilot.toml");
    write(config, CommentedConfig.text());
    writeHookup(tree, config);
    // The script is sourced, never run.
    write(tree.resolve("completion/squidpilot"), cli("completion").replaceFirst("#!.*\n", ""));
    copyNotices(tree, new Notices(Path.of(args[4])));
    writeGzip(
        tree.resolveSibling("changelog.gz"),
        "squidpilot (%s) stable; urgency=medium\n\n  * Release %s.\n\n -- %s  %s\n"
            .formatted(
                args[2],
                args[2],
                args[3],
                DateTimeFormatter.ofPattern("EEE, dd MMM yyyy HH:mm:ss Z", Locale.US)
                    .format(released)));
  }

  /** Writes the lines for a stock Squid, and what an upgrade says of earlier ones. */
  static void writeHookup(Path tree, Path config) throws IOException {
    write(
        tree.resolve("squid/squidpilot.conf"),
        cli("squid-conf", "--squid-version", "5", "--config", config.toString()));
    write(tree.resolve("squid/outdated.txt"), HookupProtocol.OUTDATED + "\n");
  }

  private static String cli(String... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    if (Squidpilot.run(new PrintWriter(out), new PrintWriter(err), arguments) != 0) {
      throw new IllegalStateException(err.toString());
    }
    return out.toString();
  }

  /** Puts each library's licences and notices where people can read them. */
  private static void copyNotices(Path tree, Notices notices) throws IOException {
    for (Map.Entry<String, String> library : notices.ofJarsIn(tree.resolve("lib")).entrySet()) {
      write(tree.resolve("licenses/" + library.getKey() + ".txt"), library.getValue());
    }
  }

  private static void write(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    Files.writeString(file, text);
  }

  private static void writeGzip(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    GzipParameters best = new GzipParameters();
    best.setCompressionLevel(Deflater.BEST_COMPRESSION);
    try (OutputStream out = new GzipCompressorOutputStream(Files.newOutputStream(file), best)) {
      out.write(text.getBytes(UTF_8));
    }
  }
}
