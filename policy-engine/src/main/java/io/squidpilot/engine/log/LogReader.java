package io.squidpilot.engine.log;

import io.squidpilot.engine.log.LogFiles.Source;
import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.Units;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Streams the rows of access logs in the order of time, whatever the order of the files. */
public final class LogReader {
  /** A line that claims more than a tebibyte is taken for damaged. */
  static final long MAX_REPLY_BYTES = 1L << 40;

  private static final int MAX_OPEN_LOGS = 128;

  /** What was read. Show the warnings to the user once. */
  public record Summary(long rows, List<String> warnings) {}

  /** A log whose turn has not come. It is kept open only if it cannot be opened again. */
  private record Waiting(Source source, long firstMillis, @Nullable RowCursor cursor) {}

  private final List<Source> sources;
  private final Function<Path, LogFormat> formats;
  private final List<RowCursor> open = new ArrayList<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private LongConsumer progress = bytes -> {};
  private Consumer<List<LogRow>> preview = upcoming -> {};
  private long rows;
  private long queries;
  private long strippedQueries;
  private long widerRows;
  private long skippedLines;
  private String skippedExample = "";

  /** Prepares to read files, directories, and standard input for the path {@code -}. */
  public LogReader(List<Path> logs, LogFormat format) {
    this(logs, log -> format);
  }

  /** The same for logs whose formats differ. */
  public LogReader(List<Path> logs, Function<Path, LogFormat> formats) {
    this.sources = LogFiles.list(logs);
    this.formats = formats;
  }

  /** The bytes that will be reported as progress, or -1 if a log is a stream. */
  public long totalBytes() {
    return sources.stream().allMatch(Source::canReopen)
        ? sources.stream().mapToLong(source -> source.path().toFile().length()).sum()
        : -1;
  }

  /** Reports, from any thread, how many more bytes were taken from the files. */
  public LogReader onProgress(LongConsumer listener) {
    progress = listener;
    return this;
  }

  /**
   * Shows the listener, on the calling thread, batches of rows shortly before each is passed on.
   */
  public LogReader onPreview(Consumer<List<LogRow>> listener) {
    preview = listener;
    return this;
  }

  /**
   * Passes every readable row to the consumer, on the calling thread. Call it once.
   *
   * @throws BadInputException if a named file cannot be read or has no readable line
   */
  public Summary read(Consumer<LogRow> consumer) {
    try {
      merge(survey(), consumer);
    } finally {
      List.copyOf(open).forEach(this::close);
    }
    if (skippedLines > 0) {
      warnings.add(
          "skipped %s unreadable %s, such as %s"
                  .formatted(
                      Units.count(skippedLines),
                      skippedLines == 1 ? "line" : "lines",
                      skippedExample)
              + (skippedLines > rows / 10
                  ? ". If that is a request, name the log's format with --squid-conf or"
                      + " --logformat."
                  : ""));
    }
    if (widerRows > rows / 10) {
      warnings.add(
          "%s of the lines have more columns than their format. If a figure looks wrong, name the log's format with --squid-conf or --logformat."
              .formatted(Units.percent(Units.percentOf((double) widerRows, (double) rows))));
    }
    // A few URLs end in a question mark by themselves.
    if (strippedQueries > queries / 10) {
      warnings.add(
          ("%s of the URLs (%s) had their query stripped, so different objects look alike. Set"
                  + " \"strip_query_terms off\" in squid.conf to tell them apart.")
              .formatted(
                  Units.percent(Units.percentOf((double) strippedQueries, (double) rows)),
                  Units.count(strippedQueries)));
    }
    return new Summary(rows, List.copyOf(warnings));
  }

  /** Finds when each log starts, and refuses a wrong file before any long work. */
  private Deque<Waiting> survey() {
    List<Waiting> logs = new ArrayList<>();
    List<String> ignored = new ArrayList<>();
    String fault = "there is no file to read. Name an access log, or a directory that holds some.";
    for (Source source : sources) {
      boolean keepOpen = sources.size() == 1 || !source.canReopen();
      RowCursor cursor = open(source, keepOpen ? progress : bytes -> {});
      if (cursor.hasRow()) {
        logs.add(new Waiting(source, cursor.row().timeMillis(), keepOpen ? cursor : null));
      } else {
        fault = "no readable line in " + source.name() + ": " + Diagnosis.of(cursor.reader);
        if (source.named() && !cursor.reader.isEmpty()) {
          throw new BadInputException(fault);
        }
        ignored.add(source.name());
      }
      if (!keepOpen) {
        close(cursor);
      }
    }
    if (logs.isEmpty()) {
      throw new BadInputException(fault);
    }
    if (!ignored.isEmpty()) {
      warnings.add(
          "ignored %d of %d files for having no access-log line, such as %s"
              .formatted(ignored.size(), sources.size(), ignored.get(0)));
    }
    logs.sort(Comparator.comparingLong(Waiting::firstMillis));
    return new ArrayDeque<>(logs);
  }

  private void merge(Deque<Waiting> waiting, Consumer<LogRow> consumer) {
    // Of rows with equal stamps, the log that started first gives its own first.
    List<RowCursor> active = new ArrayList<>();
    while (!active.isEmpty() || !waiting.isEmpty()) {
      RowCursor earliest = null;
      long until = waiting.isEmpty() ? Long.MAX_VALUE : waiting.getFirst().firstMillis();
      for (int i = active.size() - 1; i >= 0; i--) {
        RowCursor cursor = active.get(i);
        if (cursor.row().timeMillis() <= (earliest == null ? until : earliest.row().timeMillis())) {
          earliest = cursor;
        }
      }
      if (earliest == null) {
        Waiting next = waiting.removeFirst();
        earliest = next.cursor() != null ? next.cursor() : open(next.source(), progress);
        active.add(earliest);
      }
      drain(earliest, active.size() == 1 ? until : Long.MIN_VALUE, consumer);
      if (!earliest.hasRow()) {
        active.remove(earliest);
        finish(earliest);
      }
    }
  }

  /** Passes on the current row and those after it that are not later than {@code until}. */
  private void drain(RowCursor cursor, long until, Consumer<LogRow> consumer) {
    for (boolean first = true; cursor.hasRow(); first = false) {
      LogRow row = cursor.row();
      if (!first && row.timeMillis() > until) {
        return;
      }
      cursor.preview(preview);
      rows++;
      widerRows += row.extraColumns ? 1 : 0;
      queries += row.hasQuery() ? 1 : 0;
      strippedQueries += row.hasStrippedQuery() ? 1 : 0;
      consumer.accept(row);
      cursor.advance();
    }
  }

  private void finish(RowCursor cursor) {
    ChunkReader reader = cursor.reader;
    String name = cursor.source.name();
    if (skippedLines == 0 && reader.skippedLines > 0) {
      skippedExample =
          "line %d of %s: %s"
              .formatted(reader.exampleLineNumber, name, Printable.quote(reader.example));
    }
    skippedLines += reader.skippedLines;
    reader.doubts().forEach(doubt -> warnings.add("in the log's format, " + doubt));
    if (reader.damage != null) {
      warnings.add(
          "%s is damaged (%s); only its first %s requests were read"
              .formatted(name, Diagnosis.causeOf(reader.damage), Units.count(reader.rows)));
    }
    close(cursor);
  }

  private RowCursor open(Source source, LongConsumer listener) {
    if (open.size() == MAX_OPEN_LOGS) {
      throw new BadInputException(
          "more than " + MAX_OPEN_LOGS + " logs cover the same time. Name fewer at once.");
    }
    try {
      RowCursor cursor = new RowCursor(source, formats.apply(source.path()), listener);
      open.add(cursor);
      return cursor;
    } catch (EOFException e) {
      throw new BadInputException(
          source.name() + " ends too early. Restore it or leave it out.", e);
    } catch (IOException e) {
      throw BadInputException.cannot("read", source.path(), e);
    }
  }

  private void close(RowCursor cursor) {
    open.remove(cursor);
    try {
      cursor.close();
    } catch (IOException e) {
      throw BadInputException.cannot("read", cursor.source.path(), e);
    }
  }
}
