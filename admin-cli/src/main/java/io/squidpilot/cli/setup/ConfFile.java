package io.squidpilot.cli.setup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.squidpilot.cli.conf.SquidConf;
import io.squidpilot.engine.text.BadInputException;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The operator's squid.conf. Text has one byte in each char, so that theirs come back unchanged.
 */
final class ConfFile {
  private static final Pattern MARK =
      Pattern.compile(
          "(?m)^[ \\t]*(?:(%s)|%s).*\\R?"
              .formatted(Pattern.quote(Hookup.BEGIN), Pattern.quote(Hookup.END)));
  private static final DateTimeFormatter STAMP =
      DateTimeFormatter.ofPattern("yyyyMMdd'T'HHmmss'Z'", Locale.ROOT);

  private final Path path;
  private final SquidConf conf;
  private final String text;

  ConfFile(Path named) {
    path = realPath(named);
    try {
      conf = SquidConf.read(path);
      text = Files.readString(path, ISO_8859_1);
    } catch (IOException e) {
      throw BadInputException.cannot("read", named, e);
    }
    if (text.startsWith("\357\273\277") || text.indexOf(0) >= 0) {
      throw new BadInputException(
          path
              + " is UTF-16 or has a byte order mark, which Squid cannot read. Save it as plain"
              + " UTF-8.");
    }
  }

  /** The file behind any link, so that the link is not replaced. */
  static Path realPath(Path file) {
    try {
      return file.toRealPath();
    } catch (IOException e) {
      throw BadInputException.cannot("read", file, e);
    }
  }

  Path path() {
    return path;
  }

  SquidConf conf() {
    return conf;
  }

  /** The text as it was first read. */
  String text() {
    return text;
  }

  /** The text without squidpilot's marked blocks. */
  String withoutOurs() {
    StringBuilder rest = new StringBuilder();
    int resumeAt = 0;
    boolean inside = false;
    for (Matcher mark = MARK.matcher(text); mark.find(); inside = !inside) {
      if (inside == (mark.group(1) != null)) {
        throw unpaired();
      }
      if (inside) {
        resumeAt = mark.end();
      } else {
        rest.append(text, resumeAt, mark.start());
      }
    }
    if (inside) {
      throw unpaired();
    }
    return rest.append(text, resumeAt, text.length()).toString();
  }

  /** Copies the file, with its owner and mode, to a name beside it that is not yet taken. */
  Path backUp() {
    String stem = path + ".before-squidpilot-" + STAMP.format(LocalDateTime.now(ZoneOffset.UTC));
    Path backup = Path.of(stem);
    for (int i = 2; Files.exists(backup); i++) {
      backup = Path.of(stem + "-" + i);
    }
    try {
      return Files.copy(path, backup, StandardCopyOption.COPY_ATTRIBUTES);
    } catch (IOException e) {
      throw withRemedy(BadInputException.cannot("write", backup, e));
    }
  }

  /** Lets a check see a text as a temporary file. */
  void tryOut(String candidate, Consumer<Path> check) {
    try {
      Path draft = Files.createTempFile(path.getFileName() + "-", ".squidpilot-draft");
      try {
        check.accept(Files.writeString(draft, candidate, ISO_8859_1));
      } finally {
        Files.delete(draft);
      }
    } catch (IOException e) {
      throw BadInputException.cannot("write", Path.of(System.getProperty("java.io.tmpdir")), e);
    }
  }

  void replace(String next) {
    try {
      replace(path, next.getBytes(ISO_8859_1));
    } catch (BadInputException e) {
      throw withRemedy(e);
    }
  }

  /** Gives a file new content, if it can in one step, and keeps its owner and mode. */
  static void replace(Path file, byte[] content) {
    Path draft = Path.of(file + ".squidpilot-draft");
    try {
      try {
        Files.copy(
            file, draft, StandardCopyOption.COPY_ATTRIBUTES, StandardCopyOption.REPLACE_EXISTING);
        overwrite(draft, content);
        try {
          Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        } catch (FileSystemException e) {
          // A file that is mounted by itself, as in a container, can only be written in place.
          overwrite(file, content);
        }
      } finally {
        Files.deleteIfExists(draft);
      }
    } catch (IOException e) {
      throw BadInputException.cannot("write", file, e);
    }
  }

  private static void overwrite(Path file, byte[] content) throws IOException {
    Files.write(file, content, StandardOpenOption.TRUNCATE_EXISTING, StandardOpenOption.SYNC);
  }

  private static BadInputException withRemedy(BadInputException cause) {
    return new BadInputException(
        cause.getMessage()
            + "\nWhere a tool or a mount provides squid.conf, put the output of 'squidpilot"
            + " squid-conf --for FILE' in its source.",
        cause);
  }

  private BadInputException unpaired() {
    return new BadInputException(
        "%s has a '%s' or '%s' line without the other. Restore it, or remove squidpilot's lines by hand."
            .formatted(path, Hookup.BEGIN, Hookup.END));
  }
}
