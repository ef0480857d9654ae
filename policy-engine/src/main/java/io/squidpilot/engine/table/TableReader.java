package io.squidpilot.engine.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Printable;
import io.squidpilot.engine.text.TextFiles;
import io.squidpilot.engine.text.Units;
import java.io.BufferedReader;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.function.ObjDoubleConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a table file line by line. docs/tables.md describes the format. */
final class TableReader {
  static final int VERSION = 1;

  private static final int MAX_LINE_BYTES = 64 << 10;
  private static final int MAX_LINES = 2 * FrequencyTable.MAX_ROWS;
  private static final int MAX_TITLE_LINES = 20;
  private static final Pattern BLANK = Pattern.compile("[\\s,;|\"\\x1a]*|```\\w*");
  private static final Pattern VERSION_LINE =
      Pattern.compile("(?i)#?\\s*squidpilot table[\\s,;:\"]*v?(\\d{1,9})");
  private static final Pattern SETTING =
      Pattern.compile(
          "(?i)#?\\s*(origin|created|horizon|expires?|expiry)[\" ]*[:=,;|\\t][\\s,;|\"]*+(.*)");

  private final ObjDoubleConsumer<String> rows;
  private String origin;
  private @Nullable Instant created;
  private Duration horizon = TableHeader.DEFAULT_HORIZON;
  private @Nullable Instant expires;
  private @Nullable Layout layout;
  private int lineNumber;

  /** Text above the rows, which is a title if a heading follows and a bad row if none does. */
  private String title = "";

  private int titleLine;

  private TableReader(String origin, ObjDoubleConsumer<String> rows) {
    this.origin = origin;
    this.rows = rows;
  }

  /** Passes on each row's {@link TableKeys key} and number. */
  static TableHeader read(Path file, ObjDoubleConsumer<String> rows) {
    TableReader reader = new TableReader("written by an operator", rows);
    try (InputStream bytes = Files.newInputStream(file);
        BufferedReader in =
            new BufferedReader(
                new InputStreamReader(new ShortLines(TextFiles.asUtf8(bytes)), UTF_8))) {
      return reader.read(in);
    } catch (BadInputException e) {
      throw e.at(file + ", line " + reader.lineNumber);
    } catch (IOException e) {
      throw BadInputException.cannot("read", file, e);
    }
  }

  private TableHeader read(BufferedReader in) throws IOException {
    lineNumber = 1;
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      accept(
          line.replace('\u00a0', ' ')
              .replace('\u202f', ' ')
              .replace("\ufeff", "")
              .replace("\u200b", ""));
      if (++lineNumber > MAX_LINES) {
        throw new BadInputException("too many lines. Check that it is the right file.");
      }
    }
    if (layout == null) {
      throw titleLine > 0
          ? titleIsABadRow()
          : new BadInputException("the table has no rows. Write a URL and a number on each line.");
    }
    return new TableHeader(origin, created, horizon, expires);
  }

  private void accept(String line) {
    if (line.indexOf('\0') >= 0) {
      throw new BadInputException(
          "this is not text. Save a spreadsheet as CSV, and unpack a compressed file.");
    }
    if (!TableKeys.isUrl(line) && (BLANK.matcher(line).matches() || acceptRemark(line))) {
      return;
    }
    if (layout != null) {
      layout.parse(line, rows);
      return;
    }
    Layout shown = Layout.of(line);
    if (shown == null && titleLine == 0) {
      title = line;
      titleLine = lineNumber;
    }
    boolean untitled =
        shown == null ? lineNumber - titleLine >= MAX_TITLE_LINES : !shown.fromHeading();
    if (titleLine > 0 && untitled) {
      throw titleIsABadRow();
    }
    layout = shown;
    if (shown != null) {
      shown.parse(line, rows);
    }
  }

  /** Reads a setting or a comment, which a spreadsheet may have quoted and padded. */
  private boolean acceptRemark(String line) {
    int end = line.length();
    while (end > 0 && " \t,;|\"".indexOf(line.charAt(end - 1)) >= 0) {
      end--;
    }
    String text = line.substring(0, end).replaceFirst("^[\\s,;|\"]+", "");
    Matcher version = VERSION_LINE.matcher(text);
    Matcher setting = SETTING.matcher(text);
    if (version.matches()) {
      if (Integer.parseInt(version.group(1)) > VERSION) {
        throw new BadInputException(
            "the table has version %s, and this squidpilot reads up to %d. Upgrade squidpilot."
                .formatted(version.group(1), VERSION));
      }
      return true;
    }
    if (setting.matches()
        && (text.startsWith("#") || (layout == null && Layout.of(line) == null))) {
      set(setting.group(1).toLowerCase(Locale.ROOT), setting.group(2));
      return true;
    }
    return text.startsWith("#")
        && (layout != null || Layout.of(line) == null || !text.matches("#[\\t,;|].*"));
  }

  private void set(String name, String value) {
    switch (name) {
      case "origin" -> origin = value;
      case "created" -> created = TableHeader.parseTime(value);
      case "horizon" -> horizon = TableHeader.parseHorizon(value);
      default -> expires = TableHeader.parseTime(value);
    }
  }

  private BadInputException titleIsABadRow() {
    lineNumber = titleLine;
    return new BadInputException(
        Printable.quote(title)
            + " is not a row. Write a URL and a number, like http://example.org/file 40; for other"
            + " columns or a title, put the headings url and expected above the rows.");
  }

  /** Keeps a file without line ends from filling the memory. */
  private static final class ShortLines extends FilterInputStream {
    private int lineBytes;

    ShortLines(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      int count = in.read(bytes, offset, length);
      for (int i = offset; i < offset + count; i++) {
        lineBytes = bytes[i] == '\n' || bytes[i] == '\r' ? 0 : lineBytes + 1;
        if (lineBytes > MAX_LINE_BYTES) {
          throw new BadInputException(
              "the line is longer than the limit of "
                  + Units.bytes(MAX_LINE_BYTES)
                  + ". Check that it is the right file.");
        }
      }
      return count;
    }
  }
}
