package io.squidpilot.engine.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.squidpilot.engine.text.BadInputException;
import io.squidpilot.engine.text.Pasted;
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
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a table file line by line. docs/tables.md describes the format. */
final class TableReader {
  static final int VERSION = 1;

  private static final int MAX_LINE_BYTES = 64 << 10;
  private static final int MAX_LINES = 2 * FrequencyTable.MAX_ROWS;
  static final int MAX_TITLE_LINES = 20;
  static final Pattern BLANK = Pattern.compile("[\\s,;|\"\\x1a]*|```\\w*|\\|[-:| ]*");
  private static final Pattern VERSION_LINE =
      Pattern.compile("(?i)#?\\s*squidpilot table[\\s,;:\"]*v?(\\d{1,9})");
  private static final Pattern SETTING =
      Pattern.compile(
          "(?i)#?\\s*(origin|created|horizon|expires?|expiry)[\" ]*[:=,;|\\t][\\s,;|\"]*+(.*)");

  /** Takes each row's {@link TableKeys key} and number. */
  interface Rows {
    /** A row that a person {@code typed} stands for all spellings of its URL. */
    void add(String key, double expected, boolean typed);
  }

  private final Rows rows;
  private final boolean accepted;
  private final DecimalMarks marks = new DecimalMarks();
  private boolean versioned;
  private String origin = "written by an operator";
  private @Nullable Instant created;
  private Duration horizon = TableHeader.DEFAULT_HORIZON;
  private @Nullable Instant expires;
  private @Nullable Layout layout;
  private int lineNumber;

  /** Text above the rows, which is a title if a heading follows and a bad row if none does. */
  private String title = "";

  private int titleLine;

  private TableReader(Rows rows, boolean accepted) {
    this.rows = rows;
    this.accepted = accepted;
  }

  /** In a file that was {@code accepted} before, a doubtful row is taken literally. */
  static TableHeader read(Path file, boolean accepted, Rows rows) {
    TableReader reader = new TableReader(rows, accepted);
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
      accept(Pasted.withoutInvisibles(line));
      if (++lineNumber > MAX_LINES) {
        throw new BadInputException("too many lines. Check that it is the right file.");
      }
    }
    if (layout == null) {
      throw titleLine > 0
          ? titleIsABadRow()
          : new BadInputException("the table has no rows. Write a URL and a number on each line.");
    }
    requireClearNumbers(marks.doubtAtEnd());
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
      addRow(layout, line);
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
      addRow(shown, line);
    }
  }

  private void addRow(Layout layout, String line) {
    layout.parse(
        line,
        (url, number) -> {
          double expected = Cells.number(number, layout.separator());
          marks.see(number, lineNumber);
          requireClearNumbers(marks.doubt());
          add(url, expected);
        });
  }

  private void add(String url, double expected) {
    // These headers begin a mined or merged table, which may hold whatever a client asked for.
    boolean logged = versioned && created != null && url.chars().allMatch(c -> c < 0x7f);
    if (!logged) {
      try {
        rows.add(TableKeys.ofTyped(url), expected, true);
        return;
      } catch (BadInputException e) {
        if (!accepted) {
          throw e;
        }
      }
    }
    rows.add(TableKeys.ofLogged(url), expected, false);
  }

  private void requireClearNumbers(DecimalMarks.@Nullable Cell doubtful) {
    if (doubtful != null && !accepted) {
      lineNumber = doubtful.line();
      throw Cells.ambiguous(doubtful.text());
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
      versioned = true;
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
