package io.squidpilot.service.internal.store;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.service.health.Counter;
import io.squidpilot.service.health.Problem;
import io.squidpilot.service.internal.runtime.Health;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.BitSet;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Saves {@link Rows} behind the event loop's back.
 *
 * <p>Each write appends the rows that changed, and as many unchanged ones from a cursor that goes
 * round all ids. When the cursor has been round, everything from before that lap is dropped. So
 * writing is sequential and in proportion to change, and the file stays within about four times the
 * live data without ever being compacted.
 */
public final class Journal {
  private static final Logger LOG = LoggerFactory.getLogger(Journal.class);

  /** Encoding this much holds the event loop for a few milliseconds. */
  private static final int SEGMENT_BYTES = 1 << 20;

  /** Every segment costs at least a block, so the cursor must move even when little changes. */
  private static final int MIN_UNCHANGED_ROWS = 256;

  private static final int WRITES_SKIPPED_AFTER_FAILURE = 10;
  private static final int MAX_UNFINISHED_LOADS = 3;

  private final Path file;
  private final Health health;
  private final Executor writer;
  private final BitSet changed = new BitSet();

  /** Filled by the event loop and then read by the writer, in turns. */
  private final ByteBuf segment = Unpooled.buffer();

  // These belong to the event loop.
  private Rows rows;
  private int cursor;
  private int changedCursor;
  private int unchangedOwed;
  private boolean writing;
  private boolean failed;
  private int writesToSkip;

  // These belong to the writer.
  private @Nullable SegmentLog log;
  private boolean holdsState;

  /** {@code writer} must run its tasks one after the other. */
  Journal(Path file, Rows rows, Executor writer, Health health) {
    this.writer = writer;
    this.file = file;
    this.rows = rows;
    this.health = health;
  }

  /**
   * Fills the rows from the file, and passes their number to {@code resume}.
   *
   * @return what to tell the operator if the file was damaged. It has then been set aside, and the
   *     rows must be discarded.
   */
  public Optional<String> load(IntConsumer resume) {
    if (Files.exists(file) && !(Files.isReadable(file) && Files.isWritable(file))) {
      throw new BadInputException(
          "cannot read and write %s. Give it to the service's user.".formatted(file));
    }
    File attempts = new File(file + ".loading");
    try {
      Segments.Loader loader = new Segments.Loader(rows);
      if (Files.exists(file)) {
        countAttempt(attempts);
        open().readBackwards(loader);
        cursor = open().cursor();
        holdsState = true;
      }
      watch(rows);
      resume.accept(loader.idCount());
      return Optional.empty();
    } catch (BadInputException e) {
      closeLog();
      throw e;
    } catch (RuntimeException | AssertionError e) {
      // MapDB reports some damage through assertions.
      closeLog();

      return Optional.of(setAside(e));
    } finally {
      attempts.delete();
    }
  }

  /**
   * Damage can make MapDB ask for more memory than there is, which ends the process at each start.
   */
  private static void countAttempt(File attempts) {
    if (attempts.length() >= MAX_UNFINISHED_LOADS) {
      throw new IllegalStateException(MAX_UNFINISHED_LOADS + " starts died while reading it");
    }
    attempts.deleteOnExit();
    try (OutputStream out = new FileOutputStream(attempts, /* append= */ true)) {
      out.write('.');
    } catch (IOException e) {
      LOG.debug("Could not write {}.", attempts, e);
    }
  }

  /** Saves these rows from now on. */
  void watch(Rows next) {
    rows = next;
    next.parts().values().forEach(part -> part.watch(changed::set));
    next.blobs().watch(changed::set);
  }

  /** Starts to write what has changed, unless a write is under way. Call on {@code loop}. */
  public void flush(Executor loop) {
    if (writing || changed.isEmpty() || writesToSkip-- > 0) {
      return;
    }
    writing = true;
    writesToSkip = 0;
    CompletableFuture<Void> written = writeSegment();
    boolean backlog = !changed.isEmpty();
    written.whenCompleteAsync(
        (done, failure) -> {
          writing = false;
          if (failure != null) {
            onFailure(requireNonNullElse(failure.getCause(), failure));
            return;
          }
          if (backlog) {
            flush(loop);
          } else if (failed) {
            failed = false;
            health.clear(Problem.STATE_UNSAVED);
          }
        },
        loop);
  }

  /** Writes the rest and closes the file. Call once the event loop has stopped. */
  public void close() {
    // A write under way still reads the segment.
    CompletableFuture.runAsync(() -> {}, writer).join();
    try {
      while (!changed.isEmpty()) {
        writeSegment().join();
      }
    } catch (CompletionException e) {
      LOG.warn(
          "Could not save the latest changes to {}, which keeps the earlier ones: {}",
          file,
          rootMessage(e));
    }
    CompletableFuture.runAsync(this::closeLog, writer).join();
  }

  /** Encodes the next segment, and hands it to the writer. */
  private CompletableFuture<Void> writeSegment() {
    unchangedOwed += MIN_UNCHANGED_ROWS;
    Segments.write(rows, this::nextId, SEGMENT_BYTES, segment.clear());
    if (cursor >= rows.idCount().getAsInt()) {
      cursor = 0;
      unchangedOwed = 0;
    }
    int nextCursor = cursor;
    return CompletableFuture.runAsync(() -> append(nextCursor), writer);
  }

  private int nextId() {
    int id;
    if (unchangedOwed > 0 && cursor < rows.idCount().getAsInt()) {
      unchangedOwed--;
      id = cursor++;
    } else {
      id = changed.nextSetBit(changedCursor);
      id = id < 0 ? changed.nextSetBit(0) : id;
      changedCursor = id + 1;
      unchangedOwed++;
    }
    if (id >= 0) {
      changed.clear(id);
    }
    return id;
  }

  private void append(int nextCursor) {
    try {
      open().append(segment.nioBuffer(), nextCursor);
      holdsState = true;
    } catch (RuntimeException | AssertionError e) {
      closeLog();
      // After a fault of the disk the file still has its last commit, and the next one is added to
      // it.
      if (!holdsState) {
        deleteFiles();
      } else if (!isCausedByIo(e)) {
        LOG.warn(setAside(e));
        holdsState = false;
      }
      throw e;
    }
  }

  private void onFailure(Throwable cause) {
    failed = true;
    cursor = 0;
    changed.set(0, rows.idCount().getAsInt());
    writesToSkip = WRITES_SKIPPED_AFTER_FAILURE;
    health.count(Counter.SAVE_FAILURES);
    health.raise(
        Problem.STATE_UNSAVED,
        "Cannot write %s: %s. Steering goes on from memory. Free some space there, or mend the disk."
            .formatted(file, rootMessage(cause)));
  }

  private SegmentLog open() {
    if (log == null) {
      log = new SegmentLog(file);
    }
    return log;
  }

  private void closeLog() {
    try {
      if (log != null) {
        log.close();
      }
    } catch (RuntimeException | AssertionError e) {
      LOG.debug("Could not close {}.", file, e);
    }
    log = null;
  }

  private String setAside(Throwable cause) {
    Path aside = file.resolveSibling(file.getFileName() + ".corrupt");
    try {
      Files.move(file, aside, StandardCopyOption.REPLACE_EXISTING);
    } catch (IOException e) {
      throw BadInputException.cannot("set aside the damaged", file, e);
    }
    deleteFiles();
    return "%s was damaged (%s) and is being learnt again from Squid. The old file is %s; it can be deleted."
        .formatted(file, rootMessage(cause), aside.getFileName());
  }

  /** Deletes the file and its log. */
  private void deleteFiles() {
    try (DirectoryStream<Path> files =
        Files.newDirectoryStream(
            requireNonNull(file.getParent()), file.getFileName() + "{,.wal.*}")) {
      for (Path found : files) {
        Files.delete(found);
      }
    } catch (IOException e) {
      LOG.debug("Could not delete {}.", file, e);
    }
  }

  private static boolean isCausedByIo(@Nullable Throwable failure) {
    return failure != null && (failure instanceof IOException || isCausedByIo(failure.getCause()));
  }

  private static String rootMessage(Throwable cause) {
    return cause.getCause() == null
        ? Printable.escape(requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName()))
        : rootMessage(cause.getCause());
  }
}
