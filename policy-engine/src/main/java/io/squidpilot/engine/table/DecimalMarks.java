package io.squidpilot.engine.table;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Watches how a file writes its numbers. {@code 2.400} is read as a fraction and {@code 2,400} as
 * thousands, which must not happen where the file's other numbers speak against it.
 */
final class DecimalMarks {
  private static final Pattern DECIMAL_COMMA =
      Pattern.compile("[\\d. '\u2019]*,\\d+([eE].*)?|\\d+(\\.\\d{3}){2,}");
  private static final Pattern DECIMAL_POINT = Pattern.compile("[\\d, '\u2019]*\\.\\d+([eE].*)?");

  record Cell(String text, int line) {}

  private @Nullable Cell ambiguous;

  /** Such as 2.400. A fraction is padded with zeros only where whole numbers are too. */
  private @Nullable Cell padded;

  private boolean commas;
  private boolean points;
  private boolean wholeNumbers;

  void see(String cell, int line) {
    String number = cell.startsWith("+") ? cell.substring(1) : cell;
    if (number.indexOf('.') < 0 && number.indexOf(',') < 0) {
      wholeNumbers = true;
    } else if (Cells.ONE_MARK.matcher(number).matches()) {
      ambiguous = ambiguous == null ? new Cell(number, line) : ambiguous;
      if (padded == null && number.contains(".") && number.endsWith("0")) {
        padded = new Cell(number, line);
      }
    } else {
      commas |= DECIMAL_COMMA.matcher(number).matches();
      points |= DECIMAL_POINT.matcher(number).matches();
    }
  }

  /** The first number that the rows so far put in doubt. */
  @Nullable Cell doubt() {
    return commas ? ambiguous : null;
  }

  /** The first number that the whole file leaves in doubt. */
  @Nullable Cell doubtAtEnd() {
    return wholeNumbers && !points ? padded : null;
  }
}
