package io.squidpilot.service.internal.learning;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Choices;
import io.squidpilot.engine.text.TextFiles;
import io.squidpilot.service.admin.Json;
import io.squidpilot.service.admin.Upload;
import io.squidpilot.service.internal.store.StateDirectory;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Base64;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * The state directory's copy of the operator's table or model. It belongs to one thread.
 *
 * <p>A copy counts once the receipt names it. Replacing the receipt is the one atomic step, so a
 * crash leaves the old file with its time of loading, or the new one with its own.
 */
final class SavedCopy {
  private static final int FORMAT = 1;
  private static final int MAX_RECEIPT_BYTES = 1 << 20;

  /**
   * Says which copy is in force.
   *
   * @param serial counts the loads and unloads, and names the copy
   * @param file the operator's name for it, or "" if there is none
   */
  record Receipt(int format, long serial, String file, long loadedMillis) {
    Receipt {
      requireNonNull(file);
    }
  }

  /** A copy that has been read. */
  record Loaded<T>(Receipt receipt, T content) {}

  private final StateDirectory directory;
  private final Upload.Kind kind;
  private final String name;
  private final Path incoming;
  private long serial;
  private long transfer;
  private long received = -1;

  SavedCopy(StateDirectory directory, Upload.Kind kind) {
    this.directory = directory;
    this.kind = kind;
    this.name = Choices.nameOf(kind);
    this.incoming = directory.resolve(name + "-incoming.txt");
  }

  String name() {
    return name;
  }

  /** Reads what an earlier run kept, if anything. Throws {@link BadInputException} for damage. */
  <T> Optional<Loaded<T>> restore(Function<Path, T> reader) {
    Path file = directory.resolve(name + ".json");
    try {
      Files.deleteIfExists(incoming);
      if (Files.notExists(file)) {
        return Optional.empty();
      }
      Receipt receipt = Json.read(TextFiles.read(file, MAX_RECEIPT_BYTES), Receipt.class);
      if (receipt.format() != FORMAT) {
        throw new IOException("unknown format");
      }
      serial = receipt.serial();
      return receipt.file().isEmpty()
          ? Optional.empty()
          : Optional.of(new Loaded<>(receipt, reader.apply(directory.resolve(copyName(serial)))));
    } catch (IOException e) {
      throw new BadInputException(file + " is damaged.", e);
    }
  }

  void receive(Upload.Part part) {
    if (part.offset() != 0) {
      requireCurrent(part.transfer(), part.offset());
    }
    try {
      received = -1;
      byte[] bytes = Base64.getDecoder().decode(part.base64());
      kind.checkSize(part.offset() + bytes.length);
      Files.write(
          incoming,
          bytes,
          StandardOpenOption.CREATE,
          part.offset() == 0 ? StandardOpenOption.TRUNCATE_EXISTING : StandardOpenOption.APPEND);
      transfer = part.transfer();
      received = part.offset() + bytes.length;
    } catch (IOException e) {
      throw BadInputException.cannot("write", incoming, e);
    } finally {
      if (received < 0) {
        tidy(incoming::equals);
      }
    }
  }

  /** Reads what was received, and drops it if the reader refuses it. */
  <T> T check(Upload.Whole whole, Function<Path, T> reader) {
    requireCurrent(whole.transfer(), received);
    received = -1;
    try {
      return reader.apply(incoming);
    } catch (BadInputException e) {
      tidy(incoming::equals);
      String cause = String.valueOf(e.getMessage()).replace(incoming.toString(), whole.file());
      throw new BadInputException(cause + " Nothing was changed.", e);
    }
  }

  /** Makes what was checked the copy in force, for good. */
  Receipt keep(String file, long millis) {
    try {
      directory.commit(incoming, copyName(serial + 1));
      return sign(file, millis);
    } catch (IOException e) {
      tidy(incoming::equals);
      throw BadInputException.cannot("write", incoming, e);
    }
  }

  void discard() {
    sign("", 0);
  }

  private Receipt sign(String file, long millis) {
    Receipt receipt = new Receipt(FORMAT, serial + 1, file, millis);
    try {
      directory.replace(name + ".json", (Json.writePretty(receipt) + "\n").getBytes(UTF_8));
    } catch (IOException e) {
      throw BadInputException.cannot("write", directory.resolve(name + ".json"), e);
    }
    serial++;
    tidy(copy -> !copy.equals(incoming) && !copy.endsWith(copyName(serial)));
    return receipt;
  }

  private void requireCurrent(long claimed, long offset) {
    if (received < 0 || claimed != transfer || offset != received) {
      throw new BadInputException(
          "another " + name + " reload, or a restart, came in between. Try again.");
    }
  }

  private void tidy(Predicate<Path> obsolete) {
    try (DirectoryStream<Path> copies =
        Files.newDirectoryStream(
            requireNonNull(incoming.getParent()), name + "-{incoming,[0-9]*}.txt")) {
      for (Path copy : copies) {
        if (obsolete.test(copy)) {
          Files.delete(copy);
        }
      }
    } catch (IOException e) {
      // Only space is at stake, and the next reload tries again.
    }
  }

  private String copyName(long number) {
    return name + "-" + number + ".txt";
  }
}
