package io.squidpilot.service.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.TextFiles;
import io.squidpilot.service.internal.socket.AdminSocket;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import org.slf4j.LoggerFactory;

/** The state directory, locked against a second instance for as long as this is open. */
public final class StateDirectory implements AutoCloseable {
  /** The version of the directory's layout and of every format in it. */
  public static final int FORMAT = 1;

  private final Path path;
  private final FileChannel lock;

  private StateDirectory(Path path, FileChannel lock) {
    this.path = path;
    this.lock = lock;
  }

  /** Opens or creates a directory, or throws {@link BadInputException} and leaves it as it was. */
  public static StateDirectory open(Path path) {
    try {
      Path formatFile = path.resolve("format");
      boolean isNew = Files.notExists(formatFile);
      if (!isNew) {
        checkFormat(formatFile);
      }
      if (Files.notExists(path)) {
        Files.createDirectories(path);
        Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rwxr-x---"));
      }
      FileChannel lock =
          FileChannel.open(
              path.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (lock.tryLock() == null) {
        lock.close();
        throw new BadInputException(
            "another squidpilotd is using "
                + path
                + ". Stop it, or give this one its own state_dir.");
      }
      StateDirectory directory = new StateDirectory(path, lock);
      if (isNew) {
        directory.replace("format", (FORMAT + "\n").getBytes(UTF_8));
      }
      return directory;
    } catch (IOException e) {
      throw BadInputException.cannot("use the state_dir", path, e);
    }
  }

  public Path resolve(String name) {
    return path.resolve(name);
  }

  /**
   * Replaces a file so that after a crash it is either the old one or, once this returns, the new.
   */
  public void replace(String name, byte[] content) throws IOException {
    Path fresh = resolve(name + ".new");
    try {
      Files.deleteIfExists(fresh);
      Files.write(fresh, content, StandardOpenOption.CREATE_NEW);
      commit(fresh, name);
    } finally {
      Files.deleteIfExists(fresh);
    }
  }

  /** Gives a finished file in this directory its real name, as safely as {@link #replace}. */
  public void commit(Path fresh, String name) throws IOException {
    Files.setPosixFilePermissions(fresh, PosixFilePermissions.fromString("rw-r-----"));
    sync(fresh);
    Files.move(fresh, resolve(name), StandardCopyOption.ATOMIC_MOVE);
    sync(path);
  }

  /** Removes the admin socket, and lets another instance in. */
  @Override
  public void close() {
    try (lock) {
      Files.deleteIfExists(AdminSocket.in(path));
    } catch (IOException e) {
      LoggerFactory.getLogger(StateDirectory.class)
          .warn("Could not tidy the state directory: {}", e.getMessage());
    }
  }

  private static void sync(Path file) throws IOException {
    try (FileChannel channel = FileChannel.open(file)) {
      channel.force(true);
    }
  }

  private static void checkFormat(Path file) {
    String format = TextFiles.read(file, 1024).strip();
    if (!format.equals(Integer.toString(FORMAT))) {
      throw new BadInputException(
          "%s has state format %s, from a newer squidpilot; this one reads format %d. Upgrade again, or choose another state_dir. Nothing was changed."
              .formatted(file.getParent(), Printable.quote(format), FORMAT));
    }
  }
}
