package io.squidpilot.engine.log;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/** Walks through one log while another thread reads and parses ahead. */
final class RowCursor implements Closeable {
  private static final int CHUNKS_AHEAD = 4;
  private static final int PREVIEW_ROWS = 128;

  final LogFiles.Source source;
  final ChunkReader reader;

  /** Being single, the thread fills chunks in the order in which they are asked for. */
  private final ExecutorService thread = Executors.newSingleThreadExecutor(RowCursor::daemon);

  private final Queue<CompletableFuture<Chunk>> ahead = new ArrayDeque<>();
  private Chunk chunk = new Chunk();
  private int index;

  /** Opens a log at its first row. */
  RowCursor(LogFiles.Source source, LogFormat format, LongConsumer progress) throws IOException {
    this.source = source;
    this.reader = new ChunkReader(LogFiles.open(source, progress), format);
    reader.fill(chunk);
  }

  boolean hasRow() {
    return index < chunk.size;
  }

  LogRow row() {
    return chunk.rows.get(index);
  }

  /** At every so many rows, shows the listener those up to the next time. */
  void preview(Consumer<List<LogRow>> listener) {
    if (index % PREVIEW_ROWS == 0) {
      listener.accept(chunk.rows.subList(index, Math.min(chunk.size, index + PREVIEW_ROWS)));
    }
  }

  void advance() {
    if (++index == chunk.size) {
      readAhead(chunk);
      while (ahead.size() < CHUNKS_AHEAD) {
        readAhead(new Chunk());
      }
      chunk = ahead.remove().join();
      index = 0;
    }
  }

  private void readAhead(Chunk spare) {
    ahead.add(
        CompletableFuture.supplyAsync(
            () -> {
              reader.fill(spare);
              return spare;
            },
            thread));
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "log-reader");
    thread.setDaemon(true);
    return thread;
  }

  @Override
  public void close() throws IOException {
    thread.shutdownNow();
    reader.close();
  }
}
