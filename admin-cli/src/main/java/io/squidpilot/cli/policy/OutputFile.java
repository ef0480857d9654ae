package io.squidpilot.cli.policy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.squidpilot.engine.text.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** The file that a command writes. */
final class OutputFile {
  private static final int FIRST_BYTES = 32;

  @Option(
      names = {"-o", "--output"},
      required = true,
      paramLabel = "FILE",
      description = "The file to write.")
  private Path file = Path.of("");

  /**
   * The path, checked before any long work. A slip of the shell must not cost a log or a table
   * typed by hand, so only an earlier file of the same kind is replaced.
   */
  Path checkedFor(String kind) {
    try {
      if (!Files.isDirectory(file.toAbsolutePath().resolveSibling(""))) {
        throw new NoSuchFileException(file.toString());
      }
      if (Files.exists(file)
          && (!Files.isRegularFile(file)
              || (Files.size(file) > 0 && !start().contains("squidpilot " + kind)))) {
        throw new BadInputException(
            "%s exists and is not a %s that squidpilot wrote. Choose another name, or remove it first."
                .formatted(file, kind));
      }
      return file;
    } catch (IOException e) {
      throw BadInputException.cannot("write", file, e);
    }
  }

  private String start() throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(FIRST_BYTES), ISO_8859_1);
    }
  }
}
