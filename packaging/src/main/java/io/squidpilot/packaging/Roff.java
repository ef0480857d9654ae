package io.squidpilot.packaging;

import java.util.Locale;

/** A manual page under construction. */
final class Roff {
  private final StringBuilder page = new StringBuilder();

  Roff(String name, int section, String date, String summary) {
    page.append(
        ".TH \"%s\" %d \"%s\" squidpilot\n.nh\n.ad l\n"
            .formatted(name.toUpperCase(Locale.ROOT), section, date));
    heading("NAME").append(escape(name + " - " + summary));
  }

  Roff heading(String title) {
    return append(".SH \"" + title + '"');
  }

  Roff paragraph(String text) {
    return append(".PP").append(escape(text));
  }

  /** A term in bold, and its explanation indented below. */
  Roff item(String term, String text) {
    return append(".TP").append("\\fB" + escape(term) + "\\fR").append(escape(text));
  }

  /** Lines that keep their breaks and spaces. */
  Roff verbatim(String lines) {
    return append(".PP\n.nf").append(escape(lines.stripTrailing())).append(".fi");
  }

  @Override
  public String toString() {
    return page.toString();
  }

  private Roff append(String line) {
    page.append(line).append('\n');
    return this;
  }

  /** Unescaped, roff would turn hyphens and quotes into glyphs that a shell does not accept. */
  private static String escape(String text) {
    return text.replace("\\", "\\e")
        .replace("-", "\\-")
        .replace("'", "\\(aq")
        .replace("`", "\\(ga")
        .replaceAll("(?m)^\\.", "\\\\&.");
  }
}
